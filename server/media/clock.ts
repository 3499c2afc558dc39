import { steadySteps } from './scan.ts'

/** For `setpts` and `asetpts`: timestamps that go on by `usualStep` wherever the file's own leap. */
export function withoutLeaps(usualStep: string): string {
  const step = '(PTS-PREV_INPTS)'
  const steady = `between(${step}*TB,${steadySteps.join()})`
  return `if(isnan(PREV_OUTPTS),PTS,PREV_OUTPTS+if(${steady},${step},${usualStep}/TB))`
}
