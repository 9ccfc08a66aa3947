import { DATA_EXTENSIONS, JSON_EXTENSIONS, extensionOf } from '../../formats/extensions';
import { fileChunks } from '../../formats/file-chunks';
import { gunzip, isGzip } from '../../formats/gzip';
import { peek } from '../../formats/peek';
import { asBuffer } from '../../json/bytes';
import { type Warn, toUtf8 } from '../../json/decode';
import { type FeatureSource, knownFields } from '../../registry/source';
import { algorithmNamed, createHasher } from '../../schemes/algorithms';
import type { AlgorithmName } from '../../schemes/options';
import type { Recipe } from '../../schemes/recipe';
import { findInConverted } from './converted';
import { SignatureSearch } from './features';
import { type TextSearch, findInJson } from './json-text';
import type { Match } from './match';
import type { HashQuery } from './query';
import { ValueSearch } from './values';

/** Text to search that is on no disk: standard input, or an editor's document. */
export interface HeldText {
  /** If a file has this path, the text stands for what is in it, though not for its checksum. */
  path: string;
  bytes: Uint8Array;
  hasLines?: boolean;
}

// Reading a document whole takes several times its size in memory.
const LARGEST_WHOLE = 64 * 1024 * 1024;
const LINE_EXTENSIONS = /\.(jsonl|ndjson|geojsonl|geojsons|geojsonseq)(\.gz)?$/i;
const STARTS_LIKE_JSON = /^(\xef\xbb\xbf)?\s*[[{]/;
const HEAD_BYTES = 1024;

interface Searched {
  path: string;
  held: HeldText | undefined;
  isOnDisk: boolean;
  warn: Warn;
  onRead(bytes: number): void;
}

/** Decides how each file is searched. */
export class FileSearch {
  private readonly text: TextSearch;
  private readonly algorithms: AlgorithmName[];
  private untyped: SignatureSearch | undefined;

  constructor(
    private readonly query: HashQuery,
    { recipe, largestWhole = LARGEST_WHOLE }: { recipe: Recipe; largestWhole?: number },
    private readonly sources: FeatureSource[],
  ) {
    this.algorithms = [...new Set(['sha256', recipe.algorithm] as const)];
    this.text = {
      query,
      values: new ValueSearch(query, recipe),
      signatures: new SignatureSearch(query, sources),
      largestWhole,
    };
  }

  /** Yields after each step, so that what was found is kept if a later one fails. */
  async *matchesIn(file: Searched): AsyncGenerator<Match[]> {
    const { path, held, isOnDisk, warn } = file;
    yield await this.checksums(isOnDisk ? fileChunks(path) : bytesOf(file));

    const extension = extensionOf(path.replace(/\.gz$/i, ''));
    const isNamedJson = JSON_EXTENSIONS.includes(extension);
    let needsConverting = !isNamedJson && [...DATA_EXTENSIONS, 'kmz'].includes(extension);
    const { head, chunks } = await peek(bytesOf(file), HEAD_BYTES);
    try {
      if (isNamedJson || held || STARTS_LIKE_JSON.test(head.toString('latin1', 0, HEAD_BYTES))) {
        // Many files that start with a bracket are not meant to be JSON.
        const options = { hasLines: held?.hasLines ?? LINE_EXTENSIONS.test(path), warn: isNamedJson ? warn : () => {} };
        const found = await findInJson(
          toUtf8(isGzip(head) ? gunzip(chunks) : chunks, options.warn),
          this.text,
          options,
        );
        needsConverting ||= found.mayBeConverted && !held;
        yield found.matches;
      }
    } finally {
      await chunks.return?.();
    }
    if (!isOnDisk || !needsConverting) return;
    yield await findInConverted(path, {
      signaturesFor: (isUntyped) =>
        isUntyped ? (this.untyped ??= new SignatureSearch(this.query, this.sources, true)) : this.text.signatures,
      expectedFields: knownFields(...this.sources),
      warn,
    });
  }

  private async checksums(chunks: AsyncIterable<Buffer>): Promise<Match[]> {
    const { algorithms } = this;
    const hashers = algorithms.map(createHasher);
    for await (const chunk of chunks) for (const hasher of hashers) hasher.update(chunk);
    const matching = algorithms.filter((_, index) =>
      this.query.matches(Buffer.from(hashers[index].digest()).toString('hex')),
    );
    return matching.map((algorithm) => ({ what: `${algorithmNamed(algorithm).description} of the whole file` }));
  }
}

async function* bytesOf({ path, held, onRead }: Searched): AsyncGenerator<Buffer> {
  let done = 0;
  for await (const chunk of held ? [asBuffer(held.bytes)] : fileChunks(path)) {
    yield chunk;
    if (!held) onRead((done += chunk.length));
  }
}
