/** Not `crypto.randomUUID`, which pages on plain HTTP lack. These ids are names, not secrets. */
export function createId(): string {
  return Array.from({ length: 16 }, () => Math.floor(Math.random() * 36).toString(36)).join('')
}
