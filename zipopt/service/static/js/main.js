// The page's frame, its addresses and its keys.

import { isUnsaved, mayLeave, openProject, save } from "./actions/archive.js";
import { redo, undo } from "./actions/form.js";
import { predictFrom } from "./actions/prediction.js";
import { attempt, goTo, loadSession, setLanguage, signOut } from "./actions/shell.js";
import { review } from "./actions/start.js";
import { cancel } from "./api.js";
import { html, render, useErrorBoundary } from "./lib.js";
import { Comparison } from "./screens/comparison.js";
import { Projects } from "./screens/projects.js";
import { Reliability } from "./screens/reliability.js";
import { Review } from "./screens/review.js";
import { SignIn } from "./screens/sign-in.js";
import { Workbench } from "./screens/workbench.js";
import { state, update, useStore } from "./store.js";
import { language, t } from "./text.js";
import { Button } from "./widgets/controls.js";
import { Empty } from "./widgets/panels.js";

const SCREENS = {
  projects: Projects,
  review: Review,
  workbench: Workbench,
  compare: Comparison,
  reliability: Reliability,
};

function TopBar() {
  const { admitted, user } = state.session;
  const link = (screen, label, count = 0) => html`
    <button aria-current=${state.screen === screen && "page"} onClick=${() => goTo(screen)}>
      ${label}${
        count > 0 &&
        html`
          <span class="count">${count}</span>
        `
      }
    </button>
  `;
  const tongue = (code) => html`
    <${Button} aria-pressed=${language() === code} onClick=${() => setLanguage(code)}>
      ${code.toUpperCase()}
    <//>
  `;
  return html`
    <header class="top-bar">
      <span class="brand" title=${state.catalogue?.version}>
        <img src="static/icon.svg" alt="" />
        zipopt
      </span>
      <nav>
        ${
          admitted && [
            link("projects", t("Projects")),
            state.form && link("workbench", t("Workbench")),
            link("compare", t("Comparison"), state.variants.length),
            link("reliability", t("Reliability")),
          ]
        }
      </nav>
      ${
        admitted &&
        user &&
        html`
          <span>${user}</span>
          <${Button} onClick=${async () => (await mayLeave()) && signOut()}>${t("Sign out")}<//>
        `
      }
      <div class="languages">${tongue("ru")}${tongue("en")}</div>
    </header>
  `;
}

const Job = ({ id, title, stage, state: phase, done }) => html`
  <div class="job" key=${id} role="status">
    <div>
      <strong>${title}</strong>
      <small>${phase === "waiting" ? t("Waiting for its turn") : stage}</small>
    </div>
    ${
      done == null
        ? html`
            <progress key="unknown" />
          `
        : html`
            <progress key="known" value=${done} />
          `
    }
    <${Button} onClick=${() => cancel(id)}>${t("Stop")}<//>
  </div>
`;

/** A popover, so that it shows above a modal dialog too. */
const Toast = ({ text, kind }) => html`
  <div
    class="toast ${kind}"
    popover="manual"
    role="alert"
    ref=${(box) => box?.isConnected && box.showPopover?.()}
  >
    <span>${text}</span>
    <button aria-label=${t("Close")} onClick=${() => update({ toast: null })}>×</button>
  </div>
`;

/** A fault in one screen leaves the rest of the page, and the unsaved form, alive. */
function Screen() {
  const [error] = useErrorBoundary(console.error);
  if (!error)
    return html`
      <${SCREENS[state.screen]} />
    `;
  return html`
    <${Empty} title=${t("This screen cannot be shown")}>
      <p>${error.message}</p>
      ${
        state.form &&
        html`
          <${Button} onClick=${() => update({ kit: null, tab: "form", screen: "projects" })}>
            ${t("Continue without the result")}
          <//>
        `
      }
    <//>
  `;
}

function App() {
  useStore();
  const [{ admitted }, { dialog }] = [state.session, state];
  return html`
    <${TopBar} />
    ${
      admitted
        ? html`
            <${Screen} key=${state.screen} />
          `
        : html`
            <${SignIn} onDone=${followAddress} />
          `
    }
    ${
      admitted &&
      dialog &&
      html`
        <${dialog.Content} ...${dialog.props} />
      `
    }
    <div class="jobs">${state.running.map(Job)}</div>
    ${
      state.toast &&
      html`
        <${Toast} key=${state.toast} ...${state.toast} />
      `
    }
  `;
}

async function followAddress() {
  const [screen, id] = location.hash.slice(1).split("/");
  if (!state.session.admitted) return;
  if (screen === "project" && /^\w+$/.test(id ?? "")) {
    await (state.project?.id === id ? goTo("workbench") : openProject(id));
    return;
  }
  const ready = { workbench: state.form, review: state.upload, compare: true, reliability: true };
  update({ screen: ready[screen] && screen in SCREENS ? screen : "projects" });
}

function onKey(event) {
  if (!(event.ctrlKey || event.metaKey) || state.screen !== "workbench" || state.dialog) return;
  if (event.code === "KeyS") {
    event.preventDefault();
    if (event.target.tagName === "INPUT") event.target.blur(); // which takes in what was typed
    attempt(save);
  } else if (
    ["KeyZ", "KeyY"].includes(event.code) &&
    event.target.tagName !== "INPUT" &&
    state.tab === "form"
  ) {
    event.preventDefault();
    (event.code === "KeyY" || event.shiftKey ? redo : undo)();
  }
}

function onDrop(event) {
  const [file] = event.dataTransfer.files;
  if (!file) return;
  event.preventDefault();
  if (state.session.admitted)
    attempt(() => (state.screen === "reliability" ? predictFrom(file) : review(file)));
}

await loadSession();
render(
  html`
    <${App} />
  `,
  document.getElementById("app"),
);
addEventListener("popstate", () => attempt(followAddress));
addEventListener("keydown", onKey);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", onDrop);
addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault());
await attempt(followAddress);
