// An explanation, in a frame that runs no script and is as tall as its content.

/** Says above each tree that does not fit that it scrolls, as many browsers hide scroll bars. */
function markWideTrees(content: Document): void {
  for (const tree of content.querySelectorAll<HTMLElement>(".tree")) {
    const isWide = tree.scrollWidth > tree.clientWidth;
    const isMarked = tree.previousElementSibling?.className === "scrolls";
    if (isWide === isMarked) continue;
    if (isMarked) {
      tree.previousElementSibling?.remove();
      continue;
    }
    const hint = content.createElement("p");
    hint.className = "scrolls";
    hint.textContent = "This tree is wider than the page: scroll it sideways →";
    hint.style.cssText = "color: var(--faint); font-size: 0.9rem";
    tree.before(hint);
  }
}

/** Without a page, it hides the frame. */
export function showExplanation(frame: HTMLIFrameElement, page: string | undefined): void {
  frame.hidden = page === undefined;
  frame.onload = () => {
    const content = frame.contentDocument;
    if (!content) return;
    const fit = (): void => {
      markWideTrees(content);
      frame.style.height = `${content.documentElement.offsetHeight + 2}px`;
    };
    // An observer must not resize what it observes before the next frame.
    new ResizeObserver(() => requestAnimationFrame(fit)).observe(content.documentElement);
  };
  if (page !== undefined) frame.srcdoc = page;
}
