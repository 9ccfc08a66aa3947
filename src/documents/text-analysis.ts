export { DocumentAnalysis as TextAnalysis } from './document-analysis';
export { analyzeJson as analyzeText } from './json-analysis';
