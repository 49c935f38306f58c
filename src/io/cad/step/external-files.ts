import { listOf, type StepRecords, type StepValue } from './records.js';

const STEP_FILE = /\.(ste?p|stpz)$/i;

/** The STEP files that hold parts, by the records of the parts. */
export function listExternalFiles(records: StepRecords): Map<StepValue, string> {
  const identified = new Map(
    records.list('APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT').flatMap((each) => {
      const [name, , , documents] = records.valuesOf(each);
      return listOf(documents).map((document) => [document, name] as const);
    }),
  );
  const links = [
    ...records.list('APPLIED_DOCUMENT_REFERENCE').flatMap((each) => {
      const [document, , definitions] = records.valuesOf(each);
      return listOf(definitions).map((definition) => [definition, document]);
    }),
    ...records
      .list('PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS')
      .flatMap((each) => listOf(records.valuesOf(each)[4]).map((document) => [each, document])),
  ];
  return new Map(
    links.flatMap(([definition, document]) => {
      const name = [identified.get(document), ...records.valuesOf(document)]
        .map((value) => records.toText(value))
        .find((text) => STEP_FILE.test(text));
      return name ? [[definition, name]] : [];
    }),
  );
}
