/** A growing list of 32-bit integers. A `shared` one reaches a worker thread without being copied. */
export class IntList {
  values: Int32Array;
  length: number;

  constructor(
    values: Int32Array = new Int32Array(0),
    private readonly memory: 'own' | 'shared' = 'own',
  ) {
    this.values = values;
    this.length = values.length;
  }

  /** Makes room for `count` more, for a caller that writes them into `values` itself. */
  reserve(count: number): Int32Array {
    if (this.length + count > this.values.length) this.grow(count);
    return this.values;
  }

  push(value: number): void {
    this.reserve(1)[this.length++] = value;
  }

  append(from: Int32Array, start: number, end: number): void {
    const values = this.reserve(end - start);
    let { length } = this;
    for (let i = start; i < end; i++) values[length++] = from[i];
    this.length = length;
  }

  view(): Int32Array {
    return this.values.subarray(0, this.length);
  }

  private grow(count: number): void {
    const bytes = Math.max(this.values.length * 2, this.length + Math.ceil(count), 256) * Int32Array.BYTES_PER_ELEMENT;
    const values = new Int32Array(this.memory === 'shared' ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes));
    values.set(this.view());
    this.values = values;
  }
}
