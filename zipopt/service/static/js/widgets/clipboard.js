// Tables on the clipboard, as Excel writes them: tabs, line breaks, and quotes around either.

const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;

export function parseTable(text) {
  const source = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const rows = [[]];
  CELL.lastIndex = 0;
  for (;;) {
    const [whole, quoted, plain, end] = CELL.exec(source);
    // Excel quotes only a cell with a tab or a line break; other quotes belong to the text.
    const cell =
      plain ??
      (/[\t\n]/.test(quoted) ? quoted.replaceAll('""', '"') : whole.replace(/[\t\n]$/, ""));
    rows.at(-1).push(cell);
    if (!end) return rows;
    if (end === "\n") rows.push([]);
  }
}

const quoted = (cell) => (/[\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);

export const formatTable = (rows) => rows.map((row) => row.map(quoted).join("\t")).join("\n");
