// Sets the page up, and switches between its tabs.

import { CheckTab } from "./check";
import { ClassifyTab } from "./classify";
import { element } from "./dom";
import { Form } from "./form";

const form = new Form();
new ClassifyTab(form);
const checkTab = new CheckTab(form);
const [proving, checking] = [element("prove-tab", HTMLElement), element("check-tab", HTMLElement)];

function select(chosen: HTMLElement): void {
  for (const tab of [proving, checking]) {
    tab.ariaSelected = String(tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    element(tab.getAttribute("aria-controls") ?? "", HTMLElement).hidden = tab !== chosen;
  }
  chosen.focus();
  if (chosen === checking) checkTab.refresh();
}

for (const tab of [proving, checking]) {
  const other = tab === proving ? checking : proving;
  const targets: Record<string, HTMLElement> = {
    ArrowLeft: other,
    ArrowRight: other,
    Home: proving,
    End: checking,
  };
  tab.onclick = () => select(tab);
  tab.onkeydown = (event) => {
    const target = targets[event.key];
    if (!target || event.altKey) return;
    event.preventDefault();
    select(target);
  };
}

// A link can replace the problem under the second tab, whose verdict is then about another.
form.onChange(() => {
  if (checking.ariaSelected === "true") select(proving);
});

// A file that misses its zone must not replace the page, and what was typed in it.
for (const type of ["dragover", "drop"] as const) {
  addEventListener(type, (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
}
