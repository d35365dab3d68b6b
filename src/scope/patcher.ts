// The one place that changes a property of the user's objects, and so the one place that undoes it.

import {
  AggregateError,
  FinalizationRegistry,
  Map,
  Object,
  Reflect,
  Set,
  String,
  Symbol,
  WeakMap,
  WeakRef,
} from "../runtime/globals.ts";
import { format } from "../values/format.ts";
import { type Fields, isReference, membersOf, tagOf } from "../values/kinds.ts";
import { MockError } from "./mock_error.ts";
import { append, currentScope, requireSoleCase } from "./scope.ts";

/** A change that is undone when its case or group ends, or sooner through this handle. */
export interface Restorable extends Disposable {
  /** Undoes the change. Calling it again does nothing. */
  restore(): void;
}

/** Makes a property's new descriptor from the previous one, own or inherited. */
type Change = (beneath: PropertyDescriptor | undefined) => PropertyDescriptor;

/** One patch of a property. It keeps its handle alive as long as the patched object. */
interface Layer {
  readonly change: Change;
  readonly handle: Restorable;
  /** The own descriptor beneath it. */
  beneath: PropertyDescriptor | undefined;
}

const { defineProperty, getOwnPropertyDescriptor, getPrototypeOf } = Object;
const patched = new WeakMap<object, Map<PropertyKey, Layer[]>>();
/** Weak, so that a patched object that is dropped takes its mocks with it. */
const active = new Set<WeakRef<Restorable>>();
const pruner = new FinalizationRegistry<WeakRef<Restorable>>((ref) => active.delete(ref));

/** Has `undo` called once: by the handle, by `restoreAllMocks`, or when the current scope ends. */
export function restorable(undo: () => void): Restorable {
  let isActive = true;
  const restore = (): void => {
    if (!isActive) return;
    isActive = false;
    undo();
    active.delete(ref);
  };
  const handle = { restore, [Symbol.dispose]: restore };
  const ref: WeakRef<Restorable> = new WeakRef(handle);
  active.add(ref);
  pruner.register(handle, ref);
  append(currentScope()?.cleanups, () => handle.restore());
  return handle;
}

/** A property's descriptor, own or inherited. It runs no getter. */
export function findProperty(object: object, key: PropertyKey): PropertyDescriptor | undefined {
  for (let owner: object | null = object; owner; owner = getPrototypeOf(owner)) {
    const descriptor = getOwnPropertyDescriptor(owner, key);
    if (descriptor) return descriptor;
  }
}

/** The error for a misuse that concerns one property. */
export function cannot(action: string, key: PropertyKey, fault: string): MockError {
  return new MockError(`Cannot ${action} ${format(key)}: ${fault}`);
}

/** A property's value, or `undefined` if its getter throws, which must not prevent stubbing it. */
export function peek(object: object, key: PropertyKey): unknown {
  try {
    return Reflect.get(object, key);
  } catch {
    return undefined;
  }
}

/** Throws unless `object` has the property. The message lists its keys, and ends with `mend`. */
export function requireProperty(
  action: string,
  object: unknown,
  key: PropertyKey,
  mend = "",
): void {
  requireObject(action, object, key);
  if (key in object || peek(object, key) !== undefined) return;
  const names = [...membersOf(object).keys()].filter((name) => name !== "constructor");
  const others = names.length > 0 ? `Use one of ${format(names, 300)}.` : "The object has none.";
  throw cannot(action, key, `there is no such property. ${others}${mend}`);
}

function requireObject(
  action: string,
  object: unknown,
  key: PropertyKey,
): asserts object is object {
  if (isReference(object)) return;
  throw cannot(action, key, `the target is ${format(object)}. Pass the object that has it.`);
}

/** Why a property cannot be changed, and what to do instead. */
function faultInPatching(object: object, key: PropertyKey): string | undefined {
  if (tagOf(object) === "Module" && !Object.isExtensible(object)) {
    return "an ES module's exports are read-only. " +
      'Use importWith() from "rhum/fakes", or pass the code a mockObject() copy instead.';
  }
  const own = getOwnPropertyDescriptor(object, key);
  if (own ? own.configurable || own.writable : Object.isExtensible(object)) return;
  const cause = Object.isFrozen(object) ? "the object is frozen" : "the property is locked";
  return `${cause}. Pass the code a mockObject() copy instead.`;
}

/** Changes a property. Patches can be undone in any order: the remaining ones are reapplied. */
export function patch(
  action: string,
  object: object,
  key: PropertyKey,
  change: Change,
): Restorable {
  requireObject(action, object, key);
  if (currentScope()?.isConcurrent) requireSoleCase(`${action} ${format(key)}`);
  const fault = faultInPatching(object, key);
  if (fault) throw cannot(action, key, fault);
  const name = typeof key === "number" ? String(key) : key;
  const properties = patched.get(object) ?? new Map<PropertyKey, Layer[]>();
  const layers = properties.get(name) ?? [];
  patched.set(object, properties.set(name, layers));

  const over = ({ change, beneath }: Layer): PropertyDescriptor => ({
    ...change(beneath ?? findProperty(getPrototypeOf(object), key)),
    configurable: beneath?.configurable ?? true,
  });
  const handle = restorable(() => {
    let index = layers.length - 1;
    while (layers[index] !== layer) index--;
    let descriptor = layer.beneath;
    for (; index < layers.length - 1; index++) {
      const above = layers[index] = layers[index + 1]!;
      above.beneath = descriptor;
      descriptor = over(above);
    }
    layers.length--;
    if (!tryToSet(object, key, descriptor)) {
      throw cannot("restore", key, "it was frozen or locked meanwhile. Freeze a copy instead.");
    }
  });
  const layer: Layer = { change, handle, beneath: getOwnPropertyDescriptor(object, key) };
  append(layers, layer);
  defineProperty(object, key, over(layer));
  return handle;
}

/** Whether a property holds what a patch put there, and not something that was assigned since. */
export function holdsPatch(object: object, key: PropertyKey): boolean {
  const top = patched.get(object)?.get(key)?.at(-1);
  const value = getOwnPropertyDescriptor(object, key)?.value;
  return !!top &&
    top.change(top.beneath ?? findProperty(getPrototypeOf(object), key)).value === value;
}

function tryToSet(object: object, key: PropertyKey, descriptor?: PropertyDescriptor): boolean {
  try {
    if (!descriptor) return delete (object as Fields)[key];
    defineProperty(object, key, descriptor);
    return true;
  } catch {
    // Deno's process.env refuses the very descriptors that it reports.
    return !!descriptor && "value" in descriptor && Reflect.set(object, key, descriptor.value);
  }
}

/** Gives one of our own objects a property that behaves as an assigned one does. */
export function defineValue(
  object: object,
  key: PropertyKey,
  value: unknown,
  enumerable = false,
): boolean {
  const configurable = getOwnPropertyDescriptor(object, key)?.configurable ?? true;
  return Reflect.defineProperty(object, key, { value, enumerable, writable: true, configurable });
}

/** Makes a property hold `value`, whether or not it exists. A new one is hidden from `Object.keys`. */
export function patchValue(
  action: string,
  object: object,
  key: PropertyKey,
  value: unknown,
  enumerable = false,
): Restorable {
  return patch(action, object, key, (beneath) => ({
    value,
    writable: true,
    enumerable: beneath?.enumerable ?? enumerable,
  }));
}

/** As `patchValue`, but a member from a Proxy's `get` trap is changed too, or else it throws. */
export function patchMember(
  action: string,
  object: object,
  key: PropertyKey,
  value: unknown,
  enumerable = false,
): Restorable {
  const served = isReference(object) && !findProperty(object, key) ? peek(object, key) : undefined;
  const handle = patchValue(action, object, key, value, enumerable);
  const isChanged = (): boolean => Object.is(peek(object, key), value);
  if (served === undefined || isChanged()) return handle;
  handle.restore();
  if (Reflect.set(object, key, value) && isChanged()) {
    return restorable(() => void Reflect.set(object, key, served));
  }
  Reflect.deleteProperty(object, key);
  throw cannot(action, key, "a Proxy serves it, and ignores changes. Pass the code a deepMock().");
}

/** Undoes every spy, stub, replacement and fake that is in place, newest first. */
export function restoreAllMocks(): void {
  const errors: unknown[] = [];
  for (const ref of [...active].reverse()) {
    try {
      ref.deref()?.restore();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors.length === 1 ? errors[0] : new AggregateError(errors);
}
