/** Opens the file picker. It gives nothing if the user closes it. */
export function pickFiles(
  options: Partial<Pick<HTMLInputElement, 'accept' | 'multiple'>> = {},
): Promise<File[]> {
  const input = Object.assign(document.createElement('input'), { type: 'file', ...options })
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () => resolve([...(input.files ?? [])])
    input.click()
  })
}

/** A label as a file name that every system takes. */
export function fileName(label: string | undefined, extension: string): string {
  const name = (label ?? '').replace(/[\p{Cc}\s\\/:*?"<>|]+/gu, ' ').replace(/^[\s.]+|[\s.]+$/g, '')
  return `${[...name].slice(0, 80).join('') || 'mash'}.${extension}`
}

const downloadMilliseconds = 60_000

export function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob)
  Object.assign(document.createElement('a'), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), downloadMilliseconds)
}
