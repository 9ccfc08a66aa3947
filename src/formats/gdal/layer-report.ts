import { crsOfWkt } from '../../crs/names';

/** What `ogrinfo` says of one layer. */
export interface LayerReport {
  name: string;
  /** Each field's type, by its name. */
  fields: Map<string, string>;
  /** The column that numbers the rows, in a database. */
  key?: string;
  /** One for each column of geometry. */
  geometryTypes: string[];
  /** Their names, in formats that give them any. */
  geometryColumns: string[];
  crs?: string;
  crsDefinition?: string;
}

export function reportsIn(summary: string): LayerReport[] {
  return summary.replaceAll('\r\n', '\n').split('\nLayer name: ').slice(1).map(reportIn);
}

function reportIn(text: string): LayerReport {
  const all = (pattern: RegExp): string[] => [...text.matchAll(pattern)].map((match) => match[1]);
  const fields = [...text.matchAll(/^(\S.*?): (\w+(?:\(\w+\))?)(?: \(\d+\.\d+\).*)?$/gm)].filter(([, , type]) =>
    /^(String|Integer|Real|Date|Time|Binary)/.test(type),
  );
  const wkt = /^(?:Layer )?SRS WKT.*\n(.*(?:\n .*)*)/m.exec(text)?.[1] ?? '';
  const crs = crsOfWkt(wkt);
  return {
    name: text.split('\n', 1)[0],
    fields: new Map(fields.map(([, name, type]) => [name, type])),
    key: /^FID Column = (.+)/m.exec(text)?.[1],
    geometryTypes: all(/^Geometry(?: \(.*?\))?: (?!None|\w+ \(\d)(.+)/gm),
    geometryColumns: all(/^Geometry Column(?: \d+)?(?: NOT NULL)? = (.+)/gm),
    crs,
    crsDefinition: crs && wkt,
  };
}
