import { declare } from "../values.ts";

declare();
