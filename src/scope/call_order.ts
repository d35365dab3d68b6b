// Numbers the calls of all mocks, and knows which numbers belong to cases that have ended.

let callCount = 0;
let running = 0;
/** The call number at which the first of the running cases began. */
let start = 0;

/** The call numbers at which each finished case began and ended, in order, for those that made any. */
const caseEdges: number[] = [];

/** Takes the number of a call that is starting. */
export function nextCall(): number {
  return ++callCount;
}

/** The number of the latest call of any mock. */
export function callsSoFar(): number {
  return callCount;
}

/** Notes the calls of one case, so that they cannot meet the expectations of a later one. */
export function startCase(): () => void {
  if (running++ === 0) start = callCount;
  return endCase;
}

/** Cases that overlap count as one. */
function endCase(): void {
  if (--running === 0 && callCount > start) caseEdges.push(start, callCount);
}

/** How many cases have started and not ended. */
export function runningCases(): number {
  return running;
}

/** Makes a test of whether a call was made in one of the cases that have ended by now. */
export function inFinishedCases(): (order: number) => boolean {
  const edges = caseEdges.length;
  return (order) => {
    let [low, high] = [0, edges];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (caseEdges[middle]! < order) low = middle + 1;
      else high = middle;
    }
    return low % 2 === 1;
  };
}
