// Categories use Okabe and Ito's colours, and pT a ramp of steady lightness, so that colour-blind eyes can read both.

export type Theme = 'dark' | 'light';

export interface Palette {
  background: string;
  detector: string;
  hit: string;
  highlight: string;
  neutral: string;
  /** Blue, orange, green, purple, yellow, vermilion, deep blue. */
  categories: string[];
  /** From soft to stiff, and from faint to bold against the background. */
  ramp: string[];
  /** For another program's collections in turn, and nothing else. They keep clear of the ramp's hues. */
  foreign: string[];
}

export const PALETTES: Record<Theme, Palette> = {
  dark: {
    background: '#0a0e16',
    detector: '#7f9cc9',
    hit: '#c3cede',
    highlight: '#ffffff',
    neutral: '#8b95a5',
    categories: [
      '#56b4e9',
      '#e69f00',
      '#1fc499',
      '#dd8fbd',
      '#f0e442',
      '#f2702a',
      '#5c8dff',
      '#e8e8e8',
      '#a6cf5a',
      '#b48cf2',
    ],
    ramp: ['#4a4fc4', '#2f8fd6', '#2cc5b5', '#9be05a', '#ffe94a', '#fff8d6'],
    foreign: ['#ff4fd8', '#ff5252', '#ffb9a0', '#c9a0ff', '#9fe8ff'],
  },
  light: {
    background: '#f8f9fb',
    detector: '#40567a',
    hit: '#39424f',
    highlight: '#000000',
    neutral: '#7b8494',
    categories: [
      '#0072b2',
      '#d98200',
      '#00875f',
      '#b8568f',
      '#9a8f00',
      '#c8440a',
      '#4338ca',
      '#2b2b2b',
      '#557a1c',
      '#882255',
    ],
    ramp: ['#e8a93a', '#e5733f', '#cc4470', '#962593', '#54139c', '#16086b'],
    foreign: ['#009fb5', '#2f9e0b', '#0b5563', '#6b5b2a', '#1d6bff'],
  },
};

/** The pT at the two ends of the ramp. */
export const PT_RANGE = [0.15, 10];

function channels(colour: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
}

/** As a stroke holds it. A colour is never made wholly clear, which would mean that it is not drawn. */
export function packColour(colour: string | number[], opacity: number): number {
  const [r, g, b] = typeof colour === 'string' ? channels(colour) : colour;
  return (r | (g << 8) | (b << 16) | (Math.max(1, Math.round(255 * Math.min(1, opacity))) << 24)) >>> 0;
}

export function rampColour({ ramp }: Palette, fraction: number): number[] {
  const place = Math.max(0, Math.min(0.9999, fraction)) * (ramp.length - 1);
  const [low, high] = [ramp[Math.floor(place)], ramp[Math.floor(place) + 1]].map(channels);
  return low.map((channel, i) => Math.round(channel + (high[i] - channel) * (place % 1)));
}

export function ptFraction(pt: number): number {
  return Math.log(pt / PT_RANGE[0]) / Math.log(PT_RANGE[1] / PT_RANGE[0]);
}

export function category({ categories }: Palette, index: number): string {
  return categories[index % categories.length];
}

/** Colours that mean the same on screen, in the legend and in plots. */
export function meanings({
  categories: [blue, orange, green, purple, yellow, vermilion],
  neutral,
}: Palette): Record<Meaning, string> {
  return {
    positive: orange,
    negative: blue,
    straight: blue,
    ghost: vermilion,
    matched: blue,
    fake: vermilion,
    duplicate: yellow,
    partial: green,
    unjudged: neutral,
    missed: purple,
    gained: green,
    lost: vermilion,
    unchanged: neutral,
    links: green,
    tracklets: orange,
    candidates: purple,
    primary: yellow,
    secondary: purple,
    hardest: vermilion,
    predicted: orange,
    filtered: green,
    smoothed: blue,
  };
}

export type Meaning =
  | 'positive'
  | 'negative'
  | 'straight'
  | 'ghost'
  | 'matched'
  | 'fake'
  | 'duplicate'
  | 'partial'
  | 'unjudged'
  | 'missed'
  | 'gained'
  | 'lost'
  | 'unchanged'
  | 'links'
  | 'tracklets'
  | 'candidates'
  | 'primary'
  | 'secondary'
  | 'hardest'
  | 'predicted'
  | 'filtered'
  | 'smoothed';
