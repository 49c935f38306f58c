/** Text that is not Unicode does not state its code page. Its bytes are weighed as each language would write them. */
import { maxBy, sum } from '../../support/collections.js';
import { decodeAs, WESTERN } from './code-pages.js';

/** More words than these tell nothing new. */
const MAX_WORDS = 500;
const MAX_WORD_BYTES = 200;
/** A reading that is less likely than this for each byte outside ASCII is no language's. */
const LEAST_LOG_CHANCE = Math.log(1 / 300);
/** The chance of a character that a code page has and its writers seldom use. */
const RARE = 1e-6;

/** Characters of two bytes, by ranges of their codes, and the share of a text that they make up. */
interface Tier {
  ranges: [first: number, last: number][];
  /** The least second byte. */
  leastTrail?: number;
  count: number;
  share: number;
}

interface Language {
  codePage: string;
  /** Settles the short names that two code pages can both spell. */
  prior: number;
  logChanceOf: (word: Uint8Array) => number;
}

const COMMON_HANGUL = new Set(
  '가각간감강개거건걸검게격결경계고곡공과관광구국그금기김나난날남내너네노누는니다단닫달대더덕덮데도동되두드들등디따뚜라락란래램러럭런레력로록롤롱료루류르른를름리린림립링마막만말망매머메면명모목몸무문물미민밀바박반받발밤방배백버번벌베벨벽변별보복본볼봉부분불붕브블비빔사산삼상새색샤서석선설성세센셔소속손솔송쇠수순쉬스슬시식신실심아안암압앞애액양어업에엔여연열영오온와완왼외요용우운울원위유은을음의이인일임입자작잠장재저적전절점접정제조좌주중지직진질집차창책처천철체초최추축출충측치침카캡커컨케코콘크클키킷타탈태터테토톱통트특티틀파판패퍼페편평포표품풀프플피핀필하학한할함합해핸행향헤형호홀홈화환황회후휠흙힌',
);
const COMMON_CYRILLIC = 'оеаинтсрвлкмдпу';

const LANGUAGES: Language[] = [
  {
    codePage: 'gbk',
    prior: 1,
    logChanceOf: byTiers(
      { ranges: [[0xb0a1, 0xd7f9]], count: 3755, share: 0.93, leastTrail: 0xa1 },
      { ranges: [[0xa1a1, 0xa3fe]], count: 260, share: 0.03, leastTrail: 0xa1 },
      { ranges: [[0xd8a1, 0xf7fe]], count: 3008, share: 0.02, leastTrail: 0xa1 },
    ),
  },
  {
    codePage: 'shift_jis',
    prior: 1,
    logChanceOf: byTiers(
      // Kana and punctuation, and then the common kanji.
      { ranges: [[0x8140, 0x8146], [0x815b, 0x815b], [0x8169, 0x816a], [0x829f, 0x8396]], count: 180, share: 0.5 }, // prettier-ignore
      { ranges: [[0x889f, 0x9872]], count: 2965, share: 0.45 },
      // Full-width digits and capitals, and then the half-width kana, which take one byte.
      { ranges: [[0x824f, 0x8279]], count: 36, share: 0.01 },
      { ranges: [[0xa6, 0xdf]], count: 58, share: 0.15 },
    ),
  },
  { codePage: 'big5', prior: 0.4, logChanceOf: byTiers({ ranges: [[0xa440, 0xc67e]], count: 5401, share: 0.95 }) },
  { codePage: 'euc-kr', prior: 0.2, logChanceOf: weighKorean },
  { codePage: 'windows-1251', prior: 0.5, logChanceOf: weighCyrillic },
];

/** Windows-1252, unless some word cannot be Western and the words are likely in another code page. */
export function guessCodePage(texts: Uint8Array[]): string {
  const words = listWords(texts);
  if (words.every(looksWestern)) return WESTERN;
  const readings = LANGUAGES.map(({ codePage, prior, logChanceOf }) => ({
    codePage,
    logChance: words.some((word) => decodeAs(codePage, word).includes('\ufffd'))
      ? -Infinity
      : Math.log(prior) + sum(words, logChanceOf),
  }));
  const best = maxBy(readings, ({ logChance }) => logChance);
  const byteCount = sum(words, (word) => countForeignBytes(best.codePage, word));
  return best.logChance > LEAST_LOG_CHANCE * byteCount ? best.codePage : WESTERN;
}

/** The runs of letters that have a byte outside ASCII. The second byte of a character may be any from `@` up. */
function listWords(texts: Uint8Array[]): Uint8Array[] {
  const words: Uint8Array[] = [];
  for (const text of texts) {
    for (let at = 0; at < text.length && words.length < MAX_WORDS; at++) {
      if (text[at] < 0x80) continue;
      let start = at;
      while (text[start - 1] >= 0x40) start--;
      while (text[at] >= 0x40) at++;
      if (at - start <= MAX_WORD_BYTES) words.push(text.subarray(start, at));
    }
  }
  return words;
}

const countForeignBytes = (codePage: string, word: Uint8Array): number =>
  word.length - decodeAs(codePage, word).replace(/[\u0080-\uffff]/g, '').length;

/** Accents and signs stand alone or among plain letters, as in `Größe`, `AÇÃO` and `Ø`. */
function looksWestern(word: Uint8Array): boolean {
  const text = decodeAs(WESTERN, word);
  if (/^([äöüßåæø]+|[äöüßåæøéèêàçáíóúñ]{2,4}|[°±²³µ×]{2}|.)$/i.test(text)) return true;
  const plain = text.replace(/[^a-z]/gi, '').length;
  return (text.match(/[\u0080-\uffff]+/g) ?? []).every((run) =>
    run.length === 1
      ? /[À-ÿŠŽŒšžœ‘’“”„–—…€™®©°±²³µ«»ºª¼½¾´§£¡¿·\xa0]/.test(run)
      : /^[À-ÿŠŽŒšžœ’°ºª«»“”]+$/.test(run) && run.length <= Math.min(plain + 1, 3),
  );
}

function byTiers(...tiers: Tier[]): Language['logChanceOf'] {
  const chanceOf = (code: number): number | undefined => {
    const tier = tiers.find(
      ({ ranges, leastTrail = 0 }) =>
        (code & 0xff) >= leastTrail && ranges.some(([first, last]) => code >= first && code <= last),
    );
    return tier && tier.share / tier.count;
  };
  return (word) => {
    let total = 0;
    for (let at = 0; at < word.length; at++)
      if (word[at] >= 0x80) total += Math.log(chanceOf(word[at]) ?? chanceOf((word[at] << 8) | word[++at]) ?? RARE);
    return total;
  };
}

/** Hangul has the codes of common Chinese characters, so only the choice of syllables tells the two apart. */
function weighKorean(word: Uint8Array): number {
  return sum(decodeAs('euc-kr', word).match(/[\u0080-\uffff]/g) ?? [], (letter) =>
    Math.log(COMMON_HANGUL.has(letter) ? 0.9 / COMMON_HANGUL.size : /[가-힣]/.test(letter) ? 0.1 / 2000 : RARE),
  );
}

/** Other code pages, read as Cyrillic, give words of mixed case, or with Latin letters in them. */
function weighCyrillic(word: Uint8Array): number {
  return sum(decodeAs('windows-1251', word).match(/[a-z]*[\u0080-\uffff]+[a-z]*/gi) ?? [], (run) => {
    const isPure = /^\p{Script=Cyrillic}+$/u.test(run);
    const caseChanges = run.match(/\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}/gu)?.length ?? 0;
    const letters = sum(run.toLowerCase().match(/[\u0080-\uffff]/g) ?? [], (letter) =>
      Math.log(COMMON_CYRILLIC.includes(letter) ? 0.05 : /[а-я]/.test(letter) ? 0.012 : 0.001),
    );
    return letters + Math.log((isPure ? 1 : 0.01) * 0.01 ** caseChanges * (run === run.toUpperCase() ? 0.2 : 1));
  });
}
