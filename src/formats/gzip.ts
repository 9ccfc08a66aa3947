import { InputError, errorCode } from '../json/input-error';
import { checkUnpackedSize } from './archive-limit';
import { CHUNK_BYTES } from './file-chunks';

export const GZIP_MAGIC = Buffer.from([0x1f, 0x8b]);

export function isGzip(head: Buffer): boolean {
  return head[0] === GZIP_MAGIC[0] && head[1] === GZIP_MAGIC[1];
}

/** Unpacks gzip within the limits on archives. */
export async function* gunzip(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const [{ createGunzip }, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream')]);
  let packed = 0;
  let unpacked = 0;
  async function* counted(): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      packed += chunk.length;
      yield chunk;
    }
  }
  // A failure at either end also ends the loop below, which reports it.
  const output: AsyncIterable<Buffer> = pipeline(counted(), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  try {
    for await (const chunk of output) {
      checkUnpackedSize((unpacked += chunk.length), packed);
      yield chunk;
    }
  } catch (error) {
    const code = errorCode(error);
    if (code === 'Z_BUF_ERROR') throw new InputError('the gzip data ends early; is the file cut short?');
    throw code?.startsWith('Z_') ? new InputError('the gzip data is damaged') : error;
  }
}
