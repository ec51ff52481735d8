export function mix(left, right) {
  return (left * 31 + right) % 65521;
}
