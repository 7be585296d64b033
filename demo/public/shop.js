import { element } from './element.js';

const status = document.querySelector('#status');
const products = await (await fetch('/api/products')).json();
const total = products.reduce((sum, { price }) => sum + price, 0);

/** Shows how an action went. Its error goes on to the window, as one that nobody expected would. */
function on(selector, type, action) {
  document.querySelector(selector).addEventListener(type, async (event) => {
    event.preventDefault();
    Object.assign(status, { className: '', textContent: 'One moment…' });
    try {
      status.textContent = await action(event);
    } catch (error) {
      Object.assign(status, {
        className: 'failed',
        textContent: 'Something went wrong. The overlay shows what.',
      });
      throw error;
    }
  });
}

function applyDiscount(coupon) {
  return total * (1 - coupon.discount.percent / 100);
}

on('#checkout', 'click', async () => {
  const response = await fetch('/api/checkout', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ items: products.map(({ id }) => id), total, cardNumber: '4242 4242 4242 4242' }),
  });
  status.className = response.ok ? '' : 'failed';
  return response.ok ? 'Thank you for your order.' : 'We could not take your order. The overlay shows why.';
});

on('#stock', 'click', async () => {
  const response = await fetch('/api/stock.php?product=101');
  const stock = JSON.parse(await response.text());
  return `${stock.left} lanterns are left.`;
});

on('#coupon', 'click', async () => {
  const coupon = await (await fetch('/api/coupon?name=GLOW10')).json();
  return `The total is now $${applyDiscount(coupon)}.`;
});

on('#delivery', 'click', async () => {
  const request = new XMLHttpRequest();
  request.open('GET', '/api/delivery?postcode=69001');
  await new Promise((onload, onerror) => Object.assign(request, { onload, onerror }).send());
  return `It arrives in ${JSON.parse(request.responseText).days} days.`;
});

on('#login', 'submit', async ({ target }) => {
  const response = await fetch('/api/login', {
    method: 'POST',
    body: new URLSearchParams(new FormData(target)),
  });
  const { email, error } = await response.json();
  if (response.ok) glowbug.logger.info('Signed in', { email });
  return response.ok ? `Signed in as ${email}.` : `${error}.`;
});

document.querySelector('#feedback').addEventListener('click', () => glowbug.feedback());
document.querySelector('#open').addEventListener('click', () => glowbug.open());
document
  .querySelector('#products')
  .append(
    ...products.map(({ name, price, picture }) =>
      element('li', {}, element('img', { src: picture, alt: '' }), element('strong', {}, name), `$${price}`),
    ),
  );
