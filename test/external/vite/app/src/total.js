export function total(cart) {
  return cart.lines.length;
}
