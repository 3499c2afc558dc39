import { html, nothing, type TemplateResult } from 'lit'
import { addEffect, changeClip } from '../../../lib/edit/change.ts'
import { replaced } from '../../../lib/edit/clips.ts'
import type { Effect } from '../../../lib/mash/types.ts'
import { effects, type EffectParameter, type EffectType } from '../../../lib/scene/effects.ts'
import type { Operation } from '../../state/store.ts'
import { colorField, selectInput, type Field } from '../fields.ts'
import { percent, phrased, sliderField } from './controls.ts'
import { isVisual } from './picture.ts'
import { forEach, shared, type Section, type View } from './view.ts'

function changeEffects(view: View, change: (list: Effect[]) => Effect[]): Operation {
  return forEach(view, (mash, { clip }) => changeClip(mash, clip.id, { effects: change(clip.effects ?? []) }))
}

function parameterField(view: View, index: number, name: string, parameter: EffectParameter): TemplateResult {
  const field = <Value>(): Field<Value> => ({
    label: name,
    value: shared(view, ({ clip }) => (clip.effects?.[index]?.[name] ?? parameter.default) as Value),
    set: (value) =>
      changeEffects(view, (list) => replaced(list, index, { ...(list[index] as Effect), [name]: value })),
  })
  if (parameter.kind === 'color') return colorField(view.form, field())
  const { min, max, usual } = parameter
  return sliderField(view.form, {
    ...field<number>(),
    ...percent(min * 100, max * 100, [min * 100, usual * 100], usual < 0.2 ? 0.05 : 1),
  })
}

function effectCard(view: View, type: EffectType, index: number, count: number): TemplateResult {
  const { form } = view
  const name = form.editor.phrase(type)
  const moved = (to: number) => (list: Effect[]) =>
    replaced(list, index).toSpliced(to, 0, list[index] as Effect)
  const heading = form.row(({ edit }) => {
    const button = (id: string, change: (list: Effect[]) => Effect[], disabled = false): TemplateResult =>
      html`<mm-button
        name=${id}
        label=${form.editor.phrase(id, { name })}
        ?disabled=${disabled}
        @click=${() => edit(changeEffects(view, change))}
      ></mm-button>`
    const order = [
      button('effectEarlier', moved(index - 1), !index),
      button('effectLater', moved(index + 1), index === count - 1),
    ]
    return html`<div class="row strong">
      <span class="name">${name}</span
      >${count > 1 ? order : nothing}${button('effectRemove', (list) => replaced(list, index))}
    </div>`
  })
  return html`<div class="rows card" role="group" aria-label=${name}>
    ${heading}
    ${Object.entries(effects[type].parameters).map(([key, parameter]) => parameterField(view, index, key, parameter))}
  </div>`
}

export const effectsSection: Section = {
  title: 'effects',
  icon: 'effectsSection',
  appliesTo: isVisual,
  opens: ({ clips }) => clips.some(({ clip }) => clip.effects?.length),
  reset: (view) => changeEffects(view, () => []),
  rows(view) {
    const { form, clips } = view
    const alike =
      shared(view, ({ clip }) => (clip.effects ?? []).map(({ type }) => type).join()) !== undefined
    const list = clips[0]?.clip.effects ?? []
    const ids = clips.map(({ clip }) => clip.id)
    const add: Field<string> = {
      label: 'addEffect',
      value: form.editor.phrase('addEffect'),
      set: (type) => (mash) => addEffect(mash, ids, { type: type as EffectType }),
    }
    return [
      alike
        ? list.map(({ type }, index) => effectCard(view, type, index, list.length))
        : html`<p class="muted">${form.editor.phrase('effectsDiffer')}</p>`,
      form.row((actions) => selectInput(form, actions, add, phrased(form, Object.keys(effects)))),
    ]
  },
}
