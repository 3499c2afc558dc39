import { html, nothing, type TemplateResult } from 'lit'
import { InputError } from '../../lib/errors.ts'
import { parseColor, toHex, toRgba } from '../../lib/mash/color.ts'
import type { Operation } from '../state/store.ts'
import type { Actions, Form } from './form.ts'

export interface Field<Value> {
  /** A phrase id. */
  label: string
  /** Undefined when the selected clips differ. */
  value: Value | undefined
  set: (value: Value) => Operation
}

/** How a number is shown. All of it is in the unit that the user sees, which is `scale` times the stored one. */
export interface Range {
  min: number
  max: number
  unit?: string
  scale?: number
  step?: number
  whole?: boolean
}

export type Choice = readonly [value: string, text: string]

/** What was entered. The control goes back to `shown`, which stays unless the edit changes the value. */
function entered(event: Event, shown: string): string {
  const control = event.target as HTMLInputElement
  const { value } = control
  control.value = shown
  return value
}

function refusal(form: Form, phrase: string, values?: Record<string, number>): Operation {
  return () => {
    throw new InputError(form.editor.phrase(phrase, values))
  }
}

function placeholder(form: Form, value: unknown): string | typeof nothing {
  return value === undefined ? form.editor.phrase('mixed') : nothing
}

export function labelled(form: Form, label: string, control: unknown): TemplateResult {
  return html`<div class="row">
    <label><span class="name">${form.editor.phrase(label)}</span>${control}</label>
  </div>`
}

export function numberInput(form: Form, { edit }: Actions, field: Field<number> & Range): TemplateResult {
  const { value, min, max, unit, scale = 1, step = 1, whole } = field
  const shown =
    value === undefined ? '' : String(Number((value * scale).toFixed(unit === 's' || !unit ? 3 : 2)))
  const change = (event: Event): void => {
    const number = parseFloat(entered(event, shown))
    const fits = number >= min && number <= max && (!whole || Number.isInteger(number))
    const stored = Number((number / scale).toFixed(6))
    edit(fits ? field.set(stored) : refusal(form, whole ? 'needWholeNumber' : 'needNumber', { min, max }))
  }
  return html`<span class="number"
    ><input
      type="number"
      step=${step}
      aria-label=${form.editor.phrase(field.label)}
      placeholder=${value === undefined ? '–' : nothing}
      .value=${shown}
      @change=${change}
    /><span>${unit}</span></span
  >`
}

export function numberField(form: Form, field: Field<number> & Range): TemplateResult {
  return form.row((actions) => labelled(form, field.label, numberInput(form, actions, field)))
}

export function textField(form: Form, { label, value, set }: Field<string>, standIn = ''): TemplateResult {
  return form.row(({ edit }) =>
    labelled(
      form,
      label,
      html`<input
        type="text"
        dir="auto"
        placeholder=${value === undefined ? placeholder(form, value) : standIn}
        .value=${value ?? ''}
        @change=${(event: Event) => edit(set(entered(event, value ?? '')))}
      />`,
    ),
  )
}

export function selectInput(
  form: Form,
  { edit }: Actions,
  { label, value, set }: Field<string>,
  choices: readonly Choice[],
): TemplateResult {
  const listed = choices.some(([choice]) => choice === value)
  const all: readonly Choice[] = listed
    ? choices
    : [[value ?? '?', value ?? form.editor.phrase('mixed')], ...choices]
  return html`<select
    aria-label=${form.editor.phrase(label)}
    @change=${(event: Event) => edit(set(entered(event, value ?? '?')))}
  >
    ${all.map(
      ([choice, text], index) =>
        html`<option value=${choice} ?disabled=${!listed && !index} .selected=${choice === (value ?? '?')}>
          ${text}
        </option>`,
    )}
  </select>`
}

export function selectField(form: Form, field: Field<string>, choices: readonly Choice[]): TemplateResult {
  return form.row((actions) => labelled(form, field.label, selectInput(form, actions, field, choices)))
}

/** A swatch, which keeps the colour's alpha, and the colour as text. */
export function colorInput(
  form: Form,
  actions: Actions,
  { label, value, set }: Field<string>,
): TemplateResult {
  const hex = toHex(toRgba(value ?? ''))
  const name = form.editor.phrase(label)
  const type = (event: Event): void => {
    const text = entered(event, value ?? '')
      .trim()
      .replace(/^(?=[\da-f]+$)/i, '#')
    actions.edit(parseColor(text) ? set(text) : refusal(form, 'needColor'))
  }
  return html`<input
      type="color"
      aria-label=${form.editor.phrase('pickColor', { name })}
      .value=${hex.slice(0, 7)}
      @input=${(event: Event) => actions.drag(set((event.target as HTMLInputElement).value + hex.slice(7)))}
      @change=${actions.finish}
      @blur=${actions.finish}
    /><input
      type="text"
      class="hex"
      dir="ltr"
      spellcheck="false"
      aria-label=${name}
      placeholder=${placeholder(form, value)}
      .value=${value ?? ''}
      @change=${type}
    />`
}

export function colorField(form: Form, field: Field<string>): TemplateResult {
  return form.row(
    (actions) =>
      html`<div class="row">
        <span class="name">${form.editor.phrase(field.label)}</span>${colorInput(form, actions, field)}
      </div>`,
  )
}
