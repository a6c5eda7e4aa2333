// The vendored libraries, which index.html loads as globals.

export const { render } = window.preact;
export const { useEffect, useErrorBoundary, useLayoutEffect, useMemo, useRef, useState } =
  window.preactHooks;
export const { Chart, Tabulator } = window;

/** Templates whose values are always text, never markup. */
export const html = window.htm.bind(window.preact.h);
