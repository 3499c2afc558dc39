import * as v from 'valibot'
import { InputError } from '../errors.ts'

const typeNames: Record<string, string> = {
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
  Array: 'a list',
  Object: 'an object',
}

function describe(value: unknown): string {
  if (value === undefined) return 'nothing'
  const text = typeof value === 'number' ? String(value) : JSON.stringify(value)
  return text.length > 60 ? `${text.slice(0, 57)}...` : text
}

/**
 * Throws an error that names the first wrong field of `input`. `subject` names the whole.
 * A schema's own message says what was expected, as in "a number above 0".
 */
export function check<Value>(
  schema: v.GenericSchema<Value, unknown>,
  input: unknown,
  subject: string,
  code: string,
): asserts input is Value {
  const [issue] =
    v.safeParse(schema, input, {
      abortEarly: true,
      message: ({ expected, input }) =>
        input === undefined ? 'a value' : (typeNames[expected ?? ''] ?? expected ?? 'another value'),
    }).issues ?? []
  if (!issue) return
  const steps = issue.path?.map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
  const field = steps?.join('').replace(/^\./, '') ?? subject
  throw new InputError(`${field}: found ${describe(issue.input)}, but expected ${issue.message}`, code)
}
