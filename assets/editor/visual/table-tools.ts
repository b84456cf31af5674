import { type Editor, findParentNode } from "@tiptap/core";
import { selectedRect } from "@tiptap/pm/tables";
import { button, element } from "../../dom/element.ts";

const currentTable = findParentNode(({ type }) => type.name === "table");

/** Buttons for rows and columns, which sit above the table that the cursor is in. */
export function tableTools(editor: Editor): HTMLElement {
  const actions = {
    "Add row": () => editor.commands.addRowAfter(),
    "Add column": () => editor.commands.addColumnAfter(),
    Align: () => alignColumn(editor),
    "Delete row": () => editor.commands.deleteRow(),
    "Delete column": () => editor.commands.deleteColumn(),
    "Delete table": () => editor.commands.deleteTable(),
  };
  const buttons = Object.entries(actions).map(([label, act]) =>
    button(label, "editor-tool", () => {
      act();
      editor.view.focus();
    }),
  );
  const bar = element(
    "div",
    { class: "editor-table-tools", role: "group", "aria-label": "Table", hidden: "" },
    ...buttons,
  );
  bar.addEventListener("mousedown", (event) => event.preventDefault());
  // Tab moves between cells, so the keyboard needs another way here.
  editor.view.dom.addEventListener(
    "keydown",
    ({ key }) => key === "Escape" && !bar.hidden && buttons[0]?.focus(),
  );
  editor.on("transaction", () => {
    const table = currentTable(editor.state.selection);
    // Setting an attribute to what it is would still wake every controller's observers, at every key.
    bar.toggleAttribute("hidden", !table);
    if (table) bar.style.top = `${(editor.view.nodeDOM(table.pos) as HTMLElement).offsetTop}px`;
  });
  return bar;
}

/** Left, centre, right, and round again. Markdown aligns whole columns. */
function alignColumn({ state, view }: Editor): void {
  const { map, table, tableStart, left } = selectedRect(state);
  const cells = map.cellsInRect({ left, right: left + 1, top: 0, bottom: map.height });
  const current = table.nodeAt(cells[0] ?? 0)?.attrs.align;
  const next = current === "center" ? "right" : current === "right" ? null : "center";
  view.dispatch(cells.reduce((tr, cell) => tr.setNodeAttribute(tableStart + cell, "align", next), state.tr));
}
