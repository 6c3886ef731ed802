/** The list with nothing in it. */
export const NO_ADDRESSES = 0;
const FIRST_SIZE = 4;

/**
 * Lists of numbers in one array, each known by where it starts. An array for each of 100,000 short lists would take
 * more memory than the changes they point to. A list is its length and then its items, in room that doubles.
 */
export class AddressLists {
  #words = new Int32Array(1);
  #used = 1;

  clear(): void {
    this.#words = new Int32Array(1);
    this.#used = 1;
  }

  length(list: number): number {
    return this.#words[list] as number;
  }

  at(list: number, index: number): number {
    return this.#words[list + 1 + index] as number;
  }

  all(list: number): Int32Array {
    return this.#words.subarray(list + 1, list + 1 + this.length(list));
  }

  set(list: number, index: number, address: number): number {
    this.#words[list + 1 + index] = address;
    return list;
  }

  /** Returns where the list now starts. */
  insert(list: number, index: number, address: number): number {
    const size = this.length(list) + 1;
    const isFull = list === NO_ADDRESSES || (size >= FIRST_SIZE && (size & (size - 1)) === 0);
    const start = isFull ? this.#move(list, size) : list;
    const words = this.#words;
    for (let at = start + size; at > start + 1 + index; at--) words[at] = words[at - 1] as number;
    words[start] = size;
    return this.set(start, index, address);
  }

  #move(list: number, size: number): number {
    const start = this.#used;
    this.#used += Math.max(FIRST_SIZE, size * 2);
    if (this.#used > this.#words.length) {
      const larger = new Int32Array(Math.ceil(this.#used * 1.5));
      larger.set(this.#words);
      this.#words = larger;
    }
    this.#words.copyWithin(start, list, list + size);
    return start;
  }
}
