import { type Line, money, PercentOff, ThreeForTwo, total } from "./checkout.ori";

function receipt(lines: readonly Line[]): string {
  const result = total(lines, [PercentOff(10), ThreeForTwo("tea")]);
  if (result.$tag === "Ok") return `to pay: ${money(result.value)}`;
  const refusal = result.error;
  return refusal.$tag === "BadQuantity" ? `cannot sell ${refusal.quantity} ${refusal.name}` : "the basket is empty";
}

const tea = { name: "tea", price: 450, quantity: 3 };
console.log(receipt([tea, { name: "cake", price: 305, quantity: 1 }]));
console.log(receipt([{ ...tea, quantity: 0 }]));
console.log(receipt([]));
