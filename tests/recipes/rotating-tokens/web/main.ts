import { tokens } from "./tokens.ts";

Object.assign(window, { tokens });
