import { user } from "rhum/browser";

/** Never called: it only has to compile. */
export async function actions(buttons: { tagName: string }[]): Promise<void> {
  await Promise.all([...buttons.map(user.click), ...buttons.map(user.hover)]);
  await user.click(buttons[0]!, { button: "right" });
  // @ts-expect-error: there is no such button.
  await user.click(buttons[0]!, { button: "other" });
}
