/** A small project whose one test fails because of a wrong rate in `src/rates.js`. */
export const SHOP = {
  'shop/package.json': '{ "name": "shop", "type": "module" }\n',
  'shop/.windsurfrules': 'Keep every amount of money in whole cents.\n',
  'shop/src/cart.js': `import { applyDiscount } from './discount.js';

export function cartTotal(items, coupon) {
  // Adds up the lines.
  const subtotal = items.reduce((sum, item) => sum + item.cents * item.quantity, 0);
  return applyDiscount(subtotal, coupon);
}
`,
  'shop/src/discount.js': `import { couponRate } from './rates.js';

export function applyDiscount(cents, coupon) {
  return Math.round(cents * (1 - couponRate(coupon)));
}
`,
  'shop/src/rates.js': `/** The share of the price that a coupon takes off. */
export function couponRate(coupon) {
  if (coupon === 'SPRING10') return 10;
  return 0;
}
`,
  'shop/src/mailer.js': `import { createConnection } from 'node:net';

/** Delivers an email message through the SMTP relay. */
export function sendMail(recipient, subject, body) {
  const socket = createConnection(25, 'localhost');
  socket.end(\`RCPT TO:<\${recipient}>\\r\\nSubject: \${subject}\\r\\n\\r\\n\${body}\`);
}
`,
  'shop/src/shipping.js': `const ZONES = { domestic: 2, abroad: 9 };

export function deliveryDays(zone) {
  return ZONES[zone] ?? ZONES.abroad;
}
`,
  'shop/test/cart.test.js': `import assert from 'node:assert/strict';
import { test } from 'node:test';
import { cartTotal } from '../src/cart.js';

test('a coupon takes a tenth off the total', () => {
  assert.equal(cartTotal([{ cents: 500, quantity: 2 }], 'SPRING10'), 900);
});
`,
};
