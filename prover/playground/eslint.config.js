import js from "@eslint/js";
import ts from "typescript-eslint";

export default ts.config(
  { ignores: ["generated", "target"] },
  js.configs.recommended,
  ts.configs.recommended,
);
