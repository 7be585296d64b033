window.glowbugConfig = {
  release: '2.4.1',
  user: { id: 'customer-1042' },
  // The list of received reports asks every second, and is no part of the shop.
  capture: {
    ignore: [/\/received$/],
    // The form's fields stay masked.
    screen: { unmask: ['header', 'h2', '#products', 'button', 'small', '#status'] },
  },
};
