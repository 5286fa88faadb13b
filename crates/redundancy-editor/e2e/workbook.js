// Makes a workbook from text: `# Sheet`, and then its rows with commas between the cells.

import { strToU8, zipSync } from "fflate";

const SCHEMAS = "http://schemas.openxmlformats.org";
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;

const relations = (entries) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${entries
    .map(([type, target], at) => `<Relationship Id="r${at}" Type="${RELATIONS}/${type}" Target="${target}"/>`)
    .join("")}</Relationships>`;

function sheet(rows) {
  const cell = (text, column, row) =>
    `<c r="${String.fromCharCode(65 + column)}${row + 1}" t="inlineStr"><is><t>${text}</t></is></c>`;
  const lines = rows.map(
    (line, row) =>
      `<row r="${row + 1}">${line
        .split(",")
        .map((text, column) => cell(text, column, row))
        .join("")}</row>`,
  );
  return `<worksheet ${MAIN}><sheetData>${lines.join("")}</sheetData></worksheet>`;
}

export function workbook(text) {
  const sheets = text
    .split("# ")
    .slice(1)
    .map((part) => part.trim().split("\n"));
  const names = sheets.map(([name], at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="r${at}"/>`);
  const parts = [
    ["_rels/.rels", relations([["officeDocument", "xl/workbook.xml"]])],
    [
      "xl/workbook.xml",
      `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets>${names.join("")}</sheets></workbook>`,
    ],
    [
      "xl/_rels/workbook.xml.rels",
      relations(sheets.map((_, at) => ["worksheet", `worksheets/sheet${at}.xml`])),
    ],
    ...sheets.map(([, ...rows], at) => [`xl/worksheets/sheet${at}.xml`, sheet(rows)]),
  ];
  return zipSync(Object.fromEntries(parts.map(([name, xml]) => [name, strToU8(xml)])));
}
