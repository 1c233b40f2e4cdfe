"""The reference side of check-vectors.mjs: reads a model name and texts as JSON, and writes their vectors."""

import json
import sys

import sentence_transformers

request = json.load(sys.stdin.buffer)
model = sentence_transformers.SentenceTransformer(request["model"], device="cpu")
model.max_seq_length = request["maxTokens"]
vectors = model.encode(request["texts"], normalize_embeddings=True, batch_size=8)
json.dump({"version": sentence_transformers.__version__, "vectors": vectors.tolist()}, sys.stdout)
