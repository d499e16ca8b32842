/** @file The shapes of what the Python in `vmass/web` sends. There is no code here. */

/**
 * @typedef {{start: number, stop: number, meaning: string}} Field
 * @typedef {object} About
 * @property {Record<string, number[]>} holes The rows that each key punches.
 * @property {Record<string, {purpose: string, fields: Field[]}>} kinds By the card's name.
 * @property {{name: string, description: string, text: string}[]} examples The sample is first.
 * @property {{format: string, ending: string, words: string}[]} media
 * @property {string[]} labels The explanations, which a page refers to by index.
 */

/**
 * @typedef {object} Finding
 * @property {"fault" | "warning" | "note"} severity
 * @property {number} line Counted from 1; 0 for the whole deck.
 * @property {number} start
 * @property {number} stop 0 for the whole card.
 * @property {string} text
 * @typedef {{kind: string, values: string[]}} Card
 * @typedef {{cards: Card[], findings: Finding[], problems: string[]}} Checked
 */

/**
 * @typedef {{problem: number, share: number}} Progress
 * @typedef {{text: string, labels: [start: number, end: number, index: number][]}} Page
 */

/**
 * @typedef {[number, number]} Point
 * @typedef {object} Moment As `Moment` in flight.py, which explains each.
 * @property {number} step
 * @property {number} time
 * @property {number} angle
 * @property {Point} earth
 * @property {Point} moon
 * @property {Point} craft
 * @property {Point} mass
 * @property {number} magnitude
 * @property {number | null} earths
 * @property {number} along
 * @property {[Point, Point]} pulls
 * @property {number} eccentricity
 * @property {[Point, Point]} conic
 */

/**
 * @typedef {[name: string, content: string | unknown[]]} MathNode
 * @typedef {object} Listing
 * @property {Record<string, {line: number, text: string, number: number | null}[]>} routines
 * @property {{words: string, equations: string[]}[]} passages
 * @property {Record<string, MathNode[]>} equations By the report's numbers.
 * @typedef {{cell: string, value: string, before: string, words: string, meaning: string}} Cell
 * @typedef {object} Statement
 * @property {string} routine
 * @property {number} first Its first line in the routine's file.
 * @property {number} last
 * @property {string} place Its 1966 number, in words.
 * @property {Record<string, number>} indices Of the loops that it lies in.
 * @property {boolean | null} isMet The outcome of a test.
 * @property {[mark: string, meaning: string][]} marks
 * @property {number} passage
 * @property {Cell | null} stored
 * @typedef {object} Step
 * @property {number} number
 * @property {string} time
 * @property {boolean} isLast
 * @property {Cell[]} cells As the step finds them.
 * @property {Statement[]} statements
 */

/**
 * @typedef {{agrees: boolean, html: string}} Compared
 * @typedef {{text: string, medium: string, notes: string[]}} Opened
 * @typedef {object} Message Each has one of these.
 * @property {About} [about]
 * @property {Checked} [checked]
 * @property {Opened} [opened]
 * @property {string} [saved] In base 64.
 * @property {Progress} [progress]
 * @property {Page} [page]
 * @property {[number, number]} [radii]
 * @property {Moment[]} [moments]
 * @property {Listing} [listing]
 * @property {Step} [step]
 * @property {Compared} [compared]
 * @property {string} [error]
 * @property {true} [done]
 */

export {};
