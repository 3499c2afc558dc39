import { html, nothing, type TemplateResult } from 'lit'
import { live } from 'lit/directives/live.js'
import { toHex, toRgba } from '../../../lib/mash/color.ts'
import { styleMap } from '../../shell/style-map.ts'
import { colorField, labelled, numberInput, type Choice, type Field, type Range } from '../fields.ts'
import type { Actions, Form } from '../form.ts'

/** The slider spans the usual values. Others can be typed. */
export interface SliderRange extends Range {
  usual?: readonly [low: number, high: number]
}

export const seconds = { min: 0, max: 43_200, unit: 's', step: 0.1 }

export function percent(min: number, max: number, usual?: SliderRange['usual'], step = 1): SliderRange {
  return { min, max, usual, step, scale: 100, unit: '%' }
}

/** Choices whose phrase ids are their values, after a prefix. */
export function phrased(form: Form, values: readonly string[], prefix = ''): Choice[] {
  const idOf = (value: string): string =>
    (prefix ? `${prefix}-${value}` : value).replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())
  return values.map((value) => [value, form.editor.phrase(idOf(value))])
}

/** A name and a number, with `extra` between them and a slider beneath. */
export function sliderInput(
  form: Form,
  actions: Actions,
  field: Field<number> & SliderRange,
  extra: unknown = nothing,
): TemplateResult {
  const { value, scale = 1, step = 1, usual: [low, high] = [field.min, field.max] } = field
  const shown = value === undefined ? low : value * scale
  const name = form.editor.phrase(field.label)
  const slide = (event: Event): void =>
    actions.drag(field.set(Number(((event.target as HTMLInputElement).valueAsNumber / scale).toFixed(6))))
  return html`<div>
    <div class="row"><span class="name">${name}</span>${extra}${numberInput(form, actions, field)}</div>
    <input
      type="range"
      aria-label=${name}
      min=${low}
      max=${high}
      step=${step}
      style=${styleMap({ '--filled': `${((shown - low) / (high - low)) * 100}%` })}
      .value=${live(String(shown))}
      @input=${slide}
      @change=${actions.finish}
      @pointerup=${actions.finish}
      @blur=${actions.finish}
    />
  </div>`
}

export function sliderField(form: Form, field: Field<number> & SliderRange): TemplateResult {
  return form.row((actions) => sliderInput(form, actions, field))
}

export function checkField(form: Form, { label, value, set }: Field<boolean>): TemplateResult {
  return form.row(({ edit }) =>
    labelled(
      form,
      label,
      html`<input
        type="checkbox"
        .checked=${live(value ?? false)}
        .indeterminate=${live(value === undefined)}
        @change=${(event: Event) => edit(set((event.target as HTMLInputElement).checked))}
      />`,
    ),
  )
}

export function textArea(form: Form, { label, value, set }: Field<string>): TemplateResult {
  return form.row(
    ({ type, finish }) =>
      html`<textarea
        rows="3"
        dir="auto"
        aria-label=${form.editor.phrase(label)}
        placeholder=${value === undefined ? form.editor.phrase('mixed') : nothing}
        .value=${live(value ?? '')}
        @input=${(event: Event) => type(set((event.target as HTMLTextAreaElement).value))}
        @blur=${finish}
      ></textarea>`,
  )
}

/** A colour and, as a slider of its own, its alpha. */
export function translucentColorFields(form: Form, field: Field<string>): TemplateResult[] {
  const [red, green, blue, alpha] = toRgba(field.value ?? '')
  const set = (color: string): ReturnType<typeof field.set> => {
    const chosen = toRgba(color)
    return field.set(chosen[3] < 1 ? color : toHex([chosen[0], chosen[1], chosen[2], alpha]))
  }
  return [
    colorField(form, { ...field, value: field.value && toHex([red, green, blue, 1]), set }),
    sliderField(form, {
      label: 'opacity',
      value: field.value === undefined ? undefined : Math.round(alpha * 100) / 100,
      set: (value) => field.set(toHex([red, green, blue, value])),
      ...percent(0, 100),
    }),
  ]
}

export interface Toggle {
  name: string
  pressed: boolean
  press: Field<void>['set']
}

/** Icon buttons that keep their order when the page runs right to left. */
export function togglesField(form: Form, label: string, toggles: Toggle[]): TemplateResult {
  const name = form.editor.phrase(label)
  return form.row(
    ({ edit }) =>
      html`<div class="row" role="group" aria-label=${name}>
        <span class="name">${name}</span>
        <span class="physical">
          ${toggles.map(
            ({ name, pressed, press }) =>
              html`<mm-button name=${name} .pressed=${pressed} @click=${() => edit(press())}></mm-button>`,
          )}
        </span>
      </div>`,
  )
}
