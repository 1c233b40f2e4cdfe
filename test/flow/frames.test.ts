import fc from 'fast-check';
import { expect, it } from 'vitest';
import { stackFrames } from '../../src/engine/flow/frames';
import { outputOf } from './support';

const framesIn = (text) =>
  stackFrames(text).map(({ path, line, symbol }) => `${path}:${line}${symbol ? ` ${symbol}` : ''}`);

it('puts the innermost frame of each Python traceback first', () => {
  expect(framesIn(outputOf('unittest').replaceAll('/home/dev/shop/', ''))).toEqual([
    'shop/cart.py:6 price_of',
    'shop/cart.py:2 total',
    'tests/test_cart.py:10 test_missing_price',
    'tests/test_cart.py:7 test_sum',
  ]);
});

it('puts the root cause of a Java exception first, without the runtime', () => {
  expect(framesIn(outputOf('java'))).toEqual(['Cart.java:5 price', 'Cart.java:10 main', 'Cart.java:12 main']);
});

it('puts warnings last', () => {
  const frames = framesIn(outputOf('cargo-test'));
  expect([frames[0], frames.at(-1)]).toEqual(['src/lib.rs:3 first', 'src/lib.rs:2']);
});

it.each([
  ['  File "C:\\My Shop\\café.py", line 3, in pay', ['C:/My Shop/café.py:3 pay']],
  ['> File "a.py", line 1, in <module>\r\n> File "b.py", line 2, in g\r\n', ['b.py:2 g', 'a.py:1']],
  ['File ~/shop/cart.py:12, in Cart.total(self)', ['~/shop/cart.py:12 total']],
  ['    at async Cart.total (file:///C:/My%20Shop/cart.mjs:3:9)', ['C:/My Shop/cart.mjs:3 total']],
  ['    at new Cart (/shop/app/(store)/cart.ts:3:9)', ['/shop/app/(store)/cart.ts:3 Cart']],
  ['    at /shop/app/(store)/[id]/page.tsx:3:9', ['/shop/app/(store)/[id]/page.tsx:3']],
  ['    at Module._load (node:internal/modules/cjs/loader:1:2)', []],
  ['total@http://localhost:5173/src/cart.ts?t=17:3:9', ['/src/cart.ts:3 total']],
  ['shop/cart.(*Cart).Total(0x1)\n\t/shop/cart.go:4 +0x1d', ['/shop/cart.go:4 Total']],
  ['   at Shop.Cart.Total(Int32 n) in C:\\shop\\Cart.cs:line 14', ['C:/shop/Cart.cs:14 Total']],
  [
    "cart.rb:2:in `price': oops (RuntimeError)\n\tfrom lib/a.rb:6:in 'Cart#total'",
    ['cart.rb:2 price', 'lib/a.rb:6 total'],
  ],
  ['Error: no in /shop/Cart.php:9\n#0 /shop/index.php(4): Cart->total()', ['/shop/Cart.php:9', '/shop/index.php:4']],
  ['PHP Parse error: no in /shop/Cart.php on line 7', ['/shop/Cart.php:7']],
  ['src\\my cart.ts(1,14): error TS2322: no', ['src/my cart.ts:1']],
  ['/my src/cart.c:3:10: error: no', ['/my src/cart.c:3']],
  ['[ERROR] /shop/Cart.java:[12,5] cannot find symbol', ['/shop/Cart.java:12']],
  ['It breaks in src/cart.ts:12: the sum is off (see `lib/tax.ts:7`).', ['src/cart.ts:12', 'lib/tax.ts:7']],
  ['At 12:30:45, http://example.com:8080 and example.com:443 on 127.0.0.1:80 ran v1.2:3', []],
])('reads %j', (text, frames) => expect(framesIn(text)).toEqual(frames));

it('finds a frame amid any other lines', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), fc.string(), (before, after) => {
      expect(framesIn(`${before}\n  at pay (src/a.js:7:1)\n${after}`)).toContain('src/a.js:7 pay');
    }),
    { seed: 1 },
  );
});
