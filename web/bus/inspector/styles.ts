export const STYLES = `
:host {
  all: initial; display: block;
  color-scheme: dark; color: #e8eaf0; font: 13px / 1.45 system-ui, sans-serif;
}
@media print { :host { display: none; } }
* { box-sizing: border-box; }
[hidden] { display: none !important; }
:focus-visible { outline: 2px solid #8fb8ff; outline-offset: -2px; }
button { border: 0; background: none; color: inherit; font: inherit; cursor: pointer; }
small { color: #a3aab9; font-size: 12px; overflow-wrap: anywhere; }

.opener, section { position: fixed; z-index: 2147483647; background: #181b23; border: 1px solid #3a4050; }
.opener { right: 12px; bottom: 12px; padding: 8px 14px; border-radius: 99px; box-shadow: 0 2px 10px #0004; }
.opener.faulty { background: #ffcb66; color: #241a00; }
section { inset: auto 0 0; display: flex; flex-flow: column; border-width: 1px 0 0; }
/* The spacer lets the page scroll clear of the panel. */
section, .spacer { height: min(440px, 50vh); }
section[hidden] + .spacer { display: none; }

.head { display: grid; grid-template-columns: 1fr auto; padding: 10px 6px 0 14px; }
.head strong { font-size: 14px; }
.sync-error { grid-column: 1; color: #ffcb66; }
.head button { grid-area: 1 / 2 / 3; width: 36px; border-radius: 8px; }
.controls { display: flex; flex-wrap: wrap; justify-content: space-between; border-bottom: 1px solid #3a4050; }
.switches { display: flex; flex-wrap: wrap; gap: 0 14px; padding: 4px 14px; }
label { display: flex; align-items: center; gap: 6px; min-height: 28px; cursor: pointer; }
input {
  appearance: none; margin: 0; width: 26px; height: 16px; border-radius: 8px; cursor: inherit;
  background: radial-gradient(circle, #e8eaf0 5px, #0000 6px) left / 16px no-repeat #596175;
}
input:checked { background: radial-gradient(circle, #241a00 5px, #0000 6px) right / 16px no-repeat #ffcb66; }
input:focus-visible { outline-offset: 2px; }
@media (forced-colors: active) { input { appearance: auto; } }

.tabs { display: flex; flex: 0 1 420px; }
.tabs button { flex: 1; padding: 8px 0; color: #a3aab9; }
.tabs [aria-pressed="true"] { color: #fff; box-shadow: inset 0 -2px #8fb8ff; }

.rows { flex: 1; overflow-y: auto; overscroll-behavior: contain; }
.rows p { margin: 28px 14px; color: #a3aab9; text-align: center; }
details { border-bottom: 1px solid #282d3a; }
summary { display: grid; grid-template-columns: 76px 1fr; gap: 0 10px; padding: 8px 14px; cursor: pointer; }
summary:hover, .head button:hover { background: #222633; }
summary strong { font-weight: 500; overflow-wrap: anywhere; }
b { grid-row: span 2; align-self: start; padding: 2px 0; border-radius: 5px; font-size: 11px; text-align: center; }
.plain { background: #2c3140; color: #c5cad6; }
.good { background: #16382a; color: #86e3b1; }
.wait { background: #403211; color: #ffcb66; }
.bad { background: #472023; color: #ffa9a9; }
pre {
  margin: 0; padding: 10px 14px; background: #101218; white-space: pre-wrap; overflow-wrap: anywhere;
  font: 12px / 1.4 ui-monospace, monospace;
}
`;
