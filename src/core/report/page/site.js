// What the pages know of the catalog, and how they ask for it. The report answers from data in its
// own file, and the client of "qdet serve" from the database. src/sql/answers.sql makes the answers.

/**
 * @typedef {'height' | 'width' | 'work'} Metric
 * @typedef {Metric | `balanced_${Metric}`} Measure
 * @typedef {'built' | 'traced' | 'traced in part'} Basis
 * @typedef {{message: string, detail?: ?string, hint?: ?string}} Notice
 * @typedef {{formula: ?string, verified: boolean, note: ?string}} Finding
 * @typedef {Partial<Record<Measure, Finding>>} Formulas
 *
 * @typedef {{name: string, description: ?string, problem: ?string, method: ?string, basis: ?Basis,
 *   determinants: number, traces: number}} Summary
 * @typedef {{name: string, wins: boolean, disagrees: boolean}} Highlight
 * @typedef {Record<Measure | 'id' | 'terms' | 'pairs', ?number> & {params: string}} Size
 * @typedef {Summary & {source: ?string, branches: ?string, entry: ?string, sizes: Size[],
 *   author?: ?string, may_change?: boolean}} Algorithm
 * @typedef {{formulas: Formulas, plots: string[], profile: ?{params: string, plot: string}}} Analysis
 *
 * @typedef {{algorithm: string, method: ?string, left_out: ?string} &
 *   Record<'rank' | 'points' | 'total_height' | `method_${'rank' | 'points' | 'height'}`, ?number>} Rank
 * @typedef {Notice & {algorithm: ?string, kind: string}} RankingNote
 * @typedef {{ranks: Rank[], notes: RankingNote[]}} Ranking
 * @typedef {{rank: ?number, algorithm: string, params: ?object, steps: ?number, height: ?number,
 *   work: ?number, disagrees: ?boolean, note: ?string}} Timing
 *
 * @typedef {{file: ?string, line: ?number, block?: ?string}} Place
 * @typedef {Place & {function: ?string, verdict: string, share: ?number, reason: ?string,
 *   pragma: ?string, openmp?: ?string}} Loop
 * @typedef {Place & {operations: number, source: ?string}} SourceLine
 * @typedef {Record<Metric | 'rank' | 'ranks', number> & {algorithm: string, params: string,
 *   balanced_height: ?number, finished: boolean, whole: boolean, traced_at: string}} TraceSummary
 * @typedef {TraceSummary & {command: ?string, region: ?string, notices: string[], plot: ?string,
 *   loops: Loop[], lines: (SourceLine & {critical_share: ?number})[]}} Trace
 *
 * A node's operands, an output's value and guard, and the path are positions among the nodes. A
 * node's line is a position among the drawing's lines.
 * @typedef {{name: string, level: number, input?: boolean, operands?: number[], line?: number,
 *   regrouped?: boolean}} GraphNode
 * @typedef {{nodes: GraphNode[], path: number[],
 *   outputs: {name: string, value: number, guard?: number}[]}} Graph
 * @typedef {{params: object, written: Graph, balanced: Graph,
 *   lines: (Place & {source: string})[]}} Drawing
 */

/**
 * Each question: what it takes, and what it gives.
 * @typedef {{
 *   catalog: [{}, {algorithms: Summary[], verdicts: Record<string, string>}],
 *   highlights: [{}, Highlight[]],
 *   algorithm: [{name: string}, ?Algorithm],
 *   plots: [{name: string}, Analysis],
 *   formulas: [{name: string, verify: boolean}, Formulas],
 *   heights: [{names: string[]}, Record<string, Formulas>],
 *   drawing: [{name: string, params?: object}, ?Drawing],
 *   ranking: [{problem: string, balanced: boolean}, Ranking],
 *   timings: [{problem: string, balanced: boolean}, Timing[]],
 *   timing_plot: [{problem: string, balanced: boolean}, ?string],
 *   rival_plots: [{names: string[], balanced: boolean}, string[]],
 *   traces: [{name?: string}, TraceSummary[]],
 *   trace: [{name: string, params: string, rank: number}, ?Trace],
 * }} Questions
 */

/** @typedef {import('./dom.js').Child} Child */

/**
 * @typedef {object} Site
 * @property {string} title
 * @property {<Name extends keyof Questions>(name: Name, question: Questions[Name][0],
 *   signal: AbortSignal) => Promise<Questions[Name][1]>} ask
 * @property {boolean} isLive whether it can build, to draw other sizes and to verify formulas
 * @property {(algorithm: Algorithm, size: Size) => Child} sizeActions
 * @property {(algorithm: Algorithm) => Child} underSizes
 * @property {(algorithm: Algorithm) => Child} [algorithmActions]
 * @property {() => Child} [listActions]
 */

/**
 * A page draws itself from the part of the address after "#". The signal aborts when it is left.
 * @typedef {{site: Site, place: URLSearchParams, signal: AbortSignal}} Visit
 * @typedef {(visit: Visit) => Promise<Child> | Child} Page
 */

export {};
