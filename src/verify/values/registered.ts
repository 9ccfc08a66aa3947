import { type Registry, featureSources } from '../../registry/source';

/** Such as `Registered in "values" as order.json#/shipTo.` Nothing if the value is in no source. */
export function describeRegistration({ sources }: Registry, fingerprint: string | undefined): string | undefined {
  const places = sources.flatMap((source) => {
    const entry = source.kind === 'values' ? source.values.find(([hash]) => hash === fingerprint) : undefined;
    return entry ? [`"${source.name}"${entry[1] === null ? '' : ` as ${entry[1]}`}`] : [];
  });
  return places.length > 0 ? `Registered in ${places.join(', and in ')}.` : undefined;
}

/** The names of the sources that were registered from a file with this checksum. */
export function sourcesWithChecksum(registry: Registry, checksum: string): string[] {
  return featureSources(registry).flatMap(({ name, file }) => (file?.sha256 === checksum ? [name] : []));
}
