interface ArrayKind<A> {
  new (buffer: SharedArrayBuffer): A;
  readonly BYTES_PER_ELEMENT: number;
}

/** A typed array of zeros that every thread sees. Any other array is copied when it is sent to a task. */
export function shared<A>(Kind: ArrayKind<A>, length: number): A {
  return new Kind(new SharedArrayBuffer(length * Kind.BYTES_PER_ELEMENT));
}

export function sharedCopy<A extends { set(values: ArrayLike<number>): void }>(
  Kind: ArrayKind<A>,
  values: ArrayLike<number>,
): A {
  const array = shared(Kind, values.length);
  array.set(values);
  return array;
}

export const isShared = (array: ArrayBufferView): boolean => array.buffer instanceof SharedArrayBuffer;
