/**
 * A whole number for each distinct expression, from its label and its children's numbers. Keys depend
 * on what was built before, so they identify expressions and must never order them.
 */

const labels = new Map<string, number>();

export function labelOf(text: string): number {
  let label = labels.get(text);
  if (label === undefined) labels.set(text, (label = labels.size));
  return label;
}

// Every node that is built is looked up, so the table is flat, and makes nothing for the collector.
/** Each entry is a length, a label and the children's keys. Its own key is where it starts. */
let entries: Int32Array = new Int32Array(1 << 14);
let end = 1;
/** Open addressing, and at most half full. Zero marks a free slot. */
let slots = new Int32Array(1 << 12);
let count = 0;

/** The slot that holds an entry equal to the one at `key`, or the free one where it belongs. */
function slotOf(key: number): number {
  const length = entries[key]!;
  let hash = 0;
  for (let i = 0; i < length; i++) {
    hash = Math.imul(hash ^ entries[key + i]!, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
    const other = slots[slot]!;
    if (other === 0) return slot;
    let i = 0;
    while (i < length && entries[other + i] === entries[key + i]) i++;
    if (i === length) return slot;
  }
}

export function keyOf(
  label: number,
  children: readonly { key: number }[],
  commutes: boolean,
): number {
  const length = children.length + 2;
  if (end + length > entries.length) {
    const larger = new Int32Array(2 * (end + length));
    larger.set(entries);
    entries = larger;
  }
  entries[end] = length;
  entries[end + 1] = label;
  for (let i = 0; i < children.length; i++) entries[end + 2 + i] = children[i]!.key;
  if (commutes) sortEntries(end + 2, end + length);
  const slot = slotOf(end);
  if (slots[slot] !== 0) return slots[slot]!;

  const key = (slots[slot] = end);
  end += length;
  if (2 * ++count > slots.length) {
    slots = new Int32Array(4 * slots.length);
    for (let each = 1; each < end; each += entries[each]!) slots[slotOf(each)] = each;
  }
  return key;
}

/** Up to this many, insertion is quicker than making a view to sort. */
const FEW = 16;

function sortEntries(from: number, to: number): void {
  if (to - from > FEW) return void entries.subarray(from, to).sort();
  for (let i = from + 1; i < to; i++) {
    const value = entries[i]!;
    let j = i;
    for (; j > from && entries[j - 1]! > value; j--) entries[j] = entries[j - 1]!;
    entries[j] = value;
  }
}
