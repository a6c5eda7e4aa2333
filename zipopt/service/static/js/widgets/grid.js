// The spreadsheet as a component.

import { notify } from "../actions/shell.js";
import { html, useLayoutEffect, useMemo, useRef, useState } from "../lib.js";
import { t } from "../text.js";
import { Sheet } from "./sheet.js";

/**
 * - `lines`: the indexes of the lines to show, in order.
 * - `columns`: `{ key, title, unit, hint, number, width, grow, style, list }`, with functions of a
 *   line: `text`; `source`, the text to edit, if it can be edited; `mark`, giving `{ kind, text }`;
 *   `bar`, a share to draw.
 * - `onEdit` gets a list of `{ line, column, text }`. With `growing`, a paste may add lines.
 * - `onPaste(cells, text)` returns true if it has dealt with a paste itself.
 * - `sheet`: a ref that gets the `Sheet`.
 */
export function Grid({ sheet: outside, ...given }) {
  const [container, own] = [useRef(), useRef()];
  const sheet = outside ?? own;
  const onOverflow = () =>
    notify(t("Nothing was pasted: the copied block does not fit here."), "bad");
  const props = { ...given, onOverflow };
  useLayoutEffect(() => {
    sheet.current = new Sheet(container.current, props);
    return () => sheet.current.destroy();
  }, []);
  useLayoutEffect(() => sheet.current.show(props));
  return html`
    <div class="grid"><div ref=${container}></div></div>
  `;
}

export const indexes = (count) => Array.from({ length: count }, (_, index) => index);

/** The indexes of the lines whose name or part number holds the query. */
export function matching(lines, query) {
  const wanted = query.trim().toLowerCase();
  const holds = ({ name, part_number }) =>
    `${name ?? ""} ${part_number ?? ""}`.toLowerCase().includes(wanted);
  return indexes(lines.length).filter((index) => holds(lines[index]));
}

/** A column of figures. `value` is a function of the line. */
export const figureColumn = (key, title, value, format, more = {}) => ({
  ...{ key, title, value, number: true },
  text: (line) => format(value(line)),
  ...more,
});

export const nameColumn = (value) => ({
  key: "name",
  title: t("Name"),
  value,
  text: value,
  width: 160,
  grow: 3,
});

/**
 * A grid of `rows` that a click on a heading sorts by the column's `value`. The order stays as
 * figures change, so that a line does not run away from the cursor.
 */
export function SortedGrid({ rows, columns, query = "", ...props }) {
  const [sorting, setSorting] = useState(null);
  const lines = useMemo(() => {
    const found = matching(rows, query);
    const value = columns.find(({ key }) => key === sorting?.key)?.value;
    if (!value) return found;
    const values = rows.map((_, line) => value(line) ?? -1);
    const rising = (a, b) => (typeof a === "string" ? a.localeCompare(b) : a - b);
    return found.sort(
      (a, b) => (sorting.order === "rising" ? 1 : -1) * rising(values[a], values[b]),
    );
  }, [rows.length, query, sorting]);
  const next = (key) => (now) => {
    if (now?.key !== key) return { key, order: "falling" };
    return now.order === "falling" ? { key, order: "rising" } : null;
  };
  const sortable = columns.map((column) => ({
    ...column,
    order: sorting?.key === column.key ? sorting.order : undefined,
    onSort: () => setSorting(next(column.key)),
  }));
  return html`
    <${Grid} lines=${lines} columns=${sortable} ...${props} />
  `;
}
