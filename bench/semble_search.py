"""The peer's side of the cold start in run.mjs. Arguments: a static model's folder, a tree and a question."""

import sys

from semble import SembleIndex

model, tree, question = sys.argv[1:]
results = SembleIndex.from_path(tree, model_path=model).search(question)
print(len(results))
sys.exit(0 if results else 1)
