export { jestModuleMembers } from "./jest_members.ts";
export { viModuleMembers } from "./vi_members.ts";
