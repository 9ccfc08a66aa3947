import { inCase } from '../support/cases';

const given = (name, title, steps) => inCase(`converted/${name}`, title, steps);

describe('values that a tool wrote anew', () => {
  given('blank-is-not-zero', 'may be blanks for no value', ({ register, says }) => {
    register('source.geojson');
    says('verify export.csv --converted', 0, /6 converted/, /blanks for no value in note\n[^\n]*\n$/);
  });

  given('dates-summer-time', 'may be local time across summer time', ({ says }) => {
    says('diff wells.geojson web.geojson --converted', 0, /12 converted/, /another zone \(America\/Los_Angeles\)/);
  });

  given('dbf-spaces', 'may have the spaces that a Shapefile loses, whichever is the source', ({ says, ogr2ogr }) => {
    ogr2ogr('source.shp copy.geojson');
    says('diff source.shp copy.geojson --converted', 0, /2 converted/, /spaces that a Shapefile trims in name/);
    says('diff copy.geojson source.shp --converted', 0, /2 converted/, /padding removed in name/);
  });

  given('lists-as-text', "may be lists as JSON or as GDAL's text", ({ says }) => {
    for (const copy of ['json-text', 'gdal-text']) {
      says(`diff old.geojson ${copy}.geojson --converted`, 0, /3 converted/, /lists as text in tags/);
    }
  });

  given('r-writes-na', "may be R's NA for no value", ({ says }) => {
    says('diff old.csv new.csv --converted', 0, /3 converted/, /NA for no value in depth/);
  });

  given('six-decimal-values', 'may be a whole column at six decimals', ({ says }) => {
    says('diff source.geojson copy.geojson --converted', 0, /6 converted/, /rounded to 6 decimals in acres/);
  });
});
