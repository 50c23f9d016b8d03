import { byId } from './dom.js';

/** Makes each tab of the page show the panel that it controls, by a click or the arrow keys. */
export function connectTabs(onChange: () => void): void {
  const tabs = [...document.querySelectorAll<HTMLElement>('[role=tab]')];
  const choose = (chosen: HTMLElement): void => {
    for (const tab of tabs) {
      tab.ariaSelected = String(tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      byId(tab.getAttribute('aria-controls') as string).hidden = tab !== chosen;
    }
    chosen.focus();
    onChange();
  };
  for (const [index, tab] of tabs.entries()) {
    tab.onclick = () => choose(tab);
    tab.onkeydown = ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (step) choose(tabs[(index + step + tabs.length) % tabs.length]);
    };
  }
}
