import type { MediaMasherOptions } from './types.ts'

export const defaultUrls = { phrases: './client/json/phrases.json', icons: './client/json/icons.json' }

/** Marks the editor's own questions: where the page's phrases or icons could not be had, the shipped ones stand in. */
export const orShipped = Symbol()

export function createOptions(): MediaMasherOptions {
  return {
    element: {
      ...defaultUrls,
      phrase: { record: {}, request: '' },
      icon: { prefix: '', record: {}, request: '' },
    },
    sync: {},
    apis: { apiOptions: [] },
    plugins: {},
    get phrase() {
      return this.element.phrase
    },
    set phrase(phrase) {
      this.element.phrase = phrase
    },
    get icon() {
      return this.element.icon
    },
    set icon(icon) {
      this.element.icon = icon
    },
  }
}
