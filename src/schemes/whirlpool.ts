// Whirlpool, as in ISO/IEC 10118-3. The packages that have it are asynchronous, or count only 32 bits of length.
// A row of the 8 by 8 state is two 32-bit words, high first.

const BLOCK_BYTES = 64;
const LENGTH_BYTES = 32;
const ROUNDS = 10;
const MINI_BOX_E = [0x1, 0xb, 0x9, 0xc, 0xd, 0x6, 0xf, 0x3, 0xe, 0x8, 0x7, 0x4, 0xa, 0x2, 0x5, 0x0];
const MINI_BOX_R = [0x7, 0xc, 0xb, 0xd, 0xe, 0x4, 0x9, 0xf, 0x6, 0x3, 0x8, 0xa, 0x2, 0x5, 0x1, 0x0];
const DIFFUSION_ROW = [1, 1, 4, 1, 8, 5, 2, 9];
const FIELD_POLYNOMIAL = 0x11d;

interface Tables {
  /** Its first rows are also the round constants. */
  sBox: Buffer;
  /** The row that each byte in each column contributes, once substituted and mixed. */
  mixed: Int32Array;
}
let tables: Tables | undefined;

export class Whirlpool {
  private readonly tables = (tables ??= makeTables());
  private readonly hash = new Int32Array(16);
  private readonly key = new Int32Array(16);
  private readonly state = new Int32Array(16);
  private readonly scratch = new Int32Array(16);
  private readonly block = Buffer.alloc(BLOCK_BYTES);
  private length = 0;

  update(bytes: Uint8Array): void {
    for (let i = 0; i < bytes.length; i++) {
      this.block[this.length++ % BLOCK_BYTES] = bytes[i];
      if (this.length % BLOCK_BYTES === 0) this.compress();
    }
  }

  digest(): Uint8Array {
    const blocks = Math.ceil((this.length + 1 + LENGTH_BYTES) / BLOCK_BYTES);
    const padding = Buffer.alloc(blocks * BLOCK_BYTES - this.length);
    padding[0] = 0x80;
    padding.writeBigUInt64BE(BigInt(this.length) * 8n, padding.length - 8);
    this.update(padding);
    const digest = Buffer.alloc(BLOCK_BYTES);
    this.hash.forEach((word, i) => digest.writeInt32BE(word, i * 4));
    return digest;
  }

  /** Encrypts the block with the hash as its key, and adds both to the result (Miyaguchi-Preneel). */
  private compress(): void {
    const { hash, key, state, block } = this;
    key.set(hash);
    for (let i = 0; i < 16; i++) state[i] = hash[i] ^= block.readInt32BE(i * 4);
    for (let round = 0; round < ROUNDS; round++) {
      this.scramble(key);
      key[0] ^= this.tables.sBox.readInt32BE(round * 8);
      key[1] ^= this.tables.sBox.readInt32BE(round * 8 + 4);
      this.scramble(state);
      for (let i = 0; i < 16; i++) state[i] ^= key[i];
    }
    for (let i = 0; i < 16; i++) hash[i] ^= state[i];
  }

  /** Substitutes bytes, shifts columns and mixes rows. */
  private scramble(words: Int32Array): void {
    const { scratch } = this;
    const { mixed } = this.tables;
    for (let row = 0; row < 8; row++) {
      let high = 0;
      let low = 0;
      for (let column = 0; column < 8; column++) {
        const word = words[((row - column) & 7) * 2 + (column >> 2)];
        const entry = (column * 256 + ((word >>> (24 - (column & 3) * 8)) & 0xff)) * 2;
        high ^= mixed[entry];
        low ^= mixed[entry + 1];
      }
      scratch[row * 2] = high;
      scratch[row * 2 + 1] = low;
    }
    words.set(scratch);
  }
}

function makeTables(): Tables {
  const sBox = Buffer.from(Array.from({ length: 256 }, (_, byte) => substitute(byte)));
  const mixed = new Int32Array(8 * 256 * 2);
  const row = Buffer.alloc(8);
  for (let column = 0; column < 8; column++) {
    for (let byte = 0; byte < 256; byte++) {
      DIFFUSION_ROW.forEach((factor, i) => (row[(column + i) & 7] = multiply(sBox[byte], factor)));
      mixed.set([row.readInt32BE(0), row.readInt32BE(4)], (column * 256 + byte) * 2);
    }
  }
  return { sBox, mixed };
}

function substitute(byte: number): number {
  const high = MINI_BOX_E[byte >> 4];
  const low = MINI_BOX_E.indexOf(byte & 0xf);
  const shared = MINI_BOX_R[high ^ low];
  return (MINI_BOX_E[high ^ shared] << 4) | MINI_BOX_E.indexOf(low ^ shared);
}

/** In the field of 256 elements. */
function multiply(byte: number, factor: number): number {
  if (factor === 0) return 0;
  const doubled = (byte << 1) ^ (byte & 0x80 ? FIELD_POLYNOMIAL : 0);
  return (factor & 1 ? byte : 0) ^ multiply(doubled, factor >> 1);
}
