import { type CSSProperties, memo, type ReactElement, type ReactNode } from "react";

/** Each is a binding and the foil stamped on it. */
const CLOTHS = [
  ["#7b2d26", "#f3d9a4"],
  ["#21453b", "#ebcb87"],
  ["#23395b", "#efdcae"],
  ["#d9a441", "#33230d"],
  ["#4d2c4a", "#f0d2b0"],
  ["#a34a28", "#fdf0d8"],
  ["#e9dcc0", "#6f281f"],
  ["#1e5960", "#f4e4bd"],
  ["#2b2723", "#e2b45f"],
  ["#565f2c", "#f8efcc"],
  ["#dba896", "#45201c"],
  ["#a9bdb4", "#1b332d"],
] as const;

const times = (count: number, draw: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => draw(index)).join("");
const arch = (x: number, y: number, radius: number): string =>
  `M${x - radius} ${y}a${radius} ${radius} 0 0 1 ${2 * radius} 0`;
const ring = (x: number, y: number, radius: number): string =>
  `${arch(x, y, radius)}a${radius} ${radius} 0 0 1 ${-2 * radius} 0`;

/** Ornaments for the lower part of a cover that is 100 wide and 150 high. */
const ORNAMENTS = [
  times(6, (index) => arch(52, 138, 6 + index * 6.4)),
  times(6, (index) => `M12 ${98 + index * 7}q5-6 10 0${"t10 0".repeat(7)}`),
  times(12, (index) => `M${22 + (index % 4) * 20} ${93 + Math.floor(index / 4) * 15}l10 7.5-10 7.5-10-7.5z`),
  times(3, (index) => `${arch(28 + index * 24, 108, 9)}v30h-18z${arch(28 + index * 24, 110, 5)}v28h-10z`),
  times(6, (index) => ring(52 + 11 * Math.cos(index * 1.047), 113 + 11 * Math.sin(index * 1.047), 11)),
  `M12 138l24-36 14 21 12-14 30 29M36 102l-3 16 7 7-4 13${ring(72, 98, 6)}`,
  `M52 138V92${times(4, (index) => `M52 ${104 + index * 10}q-14 0-18-12 14 0 18 12 14 0 18-12-14 0-18 12`)}`,
  `${arch(52, 138, 12)}${times(11, (index) => {
    const [x, y] = [Math.cos((index + 1) * 0.262), -Math.sin((index + 1) * 0.262)];
    return `M${52 + 17 * x} ${138 + 17 * y}L${52 + 38 * x} ${138 + 42 * y}`;
  })}`,
];

function hash(text: string): number {
  let value = 2166136261;
  for (const character of text) value = Math.imul(value ^ (character.codePointAt(0) ?? 0), 16777619);
  // Mixed once more, or books by one author would tend to share a colour.
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  return (value ^ (value >>> 13)) >>> 0;
}

/** As large as lets the longest word fit on a line, and the whole title on four. */
function titleSize(title: string): string {
  const longest = Math.max(...title.split(/[\s-]+/).map((word) => word.length));
  return `${Math.max(8, Math.min(13.5, 118 / longest, 330 / title.length)).toFixed(1)}cqw`;
}

export interface CoverProps {
  title: string;
  author?: string;
  /** `large` fills the width of its parent. */
  size?: "small" | "medium" | "large";
  /** A photo, which lies over the drawing. */
  children?: ReactNode;
}

/** A cover drawn from the title and author, the same on every device. It is decoration only. */
export const Cover = memo(function Cover(props: CoverProps): ReactElement {
  const { title, author = "", size = "small", children } = props;
  const seed = hash(title + author);
  const [binding, foil] = CLOTHS[seed % CLOTHS.length] ?? CLOTHS[0];
  const short = title.split(/[:;]/)[0] || title;
  const initial = /[\p{L}\p{N}]/u.exec(short.replace(/^(the|an?) /i, ""))?.[0].toUpperCase();
  const style = { "--binding": binding, "--foil": foil, "--title-size": titleSize(short) } as CSSProperties;
  return (
    <span className={`cover ${size}`} style={style} aria-hidden="true">
      <svg viewBox="0 0 100 150" fill="none" stroke="currentColor" strokeLinejoin="round" aria-hidden="true">
        <path d="M12 9h80v129H12zM12 141h80" strokeWidth="0.7" opacity="0.7" />
        <path d={ORNAMENTS[(seed >>> 9) % ORNAMENTS.length]} strokeWidth={size === "small" ? 1.8 : 1} />
      </svg>
      <span className="cover-label" data-title={short} data-author={author} data-initial={initial} />
      {children}
    </span>
  );
});
