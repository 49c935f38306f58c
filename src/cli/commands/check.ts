import { Configs } from '../../batch/config.js';
import { findModels, isSingleFile } from '../../batch/find.js';
import { check, type CheckOptions } from '../../pipeline/check.js';
import type { CheckReport } from '../../pipeline/report.js';
import { resolveTarget } from '../../pipeline/settings.js';
import { describeError, type ErrorReport } from '../../support/errors.js';
import { counted } from '../../support/text.js';
import { formatFindings, formatLevels, formatVerdict } from '../format.js';
import { BREAKS_LIMIT, DONE, FAILED, type Invocation } from '../invocation.js';
import { printable, type Terminal } from '../terminal.js';

type Flags = CheckOptions & { config?: string };

interface Unreadable {
  input: string;
  ok: false;
  error: ErrorReport;
}

export async function run({ inputs, flags, terminal }: Invocation<Flags>): Promise<number> {
  const configs = new Configs(flags.config);
  const checkOne = async (path: string): Promise<CheckReport> => {
    const report = await check(path, { ...configs.optionsFor(path), ...flags });
    if (!terminal.json) print(report, terminal);
    return report;
  };
  if (isSingleFile(inputs)) {
    const report = await checkOne(inputs[0]);
    if (terminal.json) terminal.answerJson(report);
    return report.ok ? DONE : BREAKS_LIMIT;
  }

  resolveTarget(flags);
  const assets: (CheckReport | Unreadable)[] = [];
  for (const { path } of findModels(inputs)) {
    const unreadable = (thrown: unknown): Unreadable => {
      const error = describeError(thrown, path);
      terminal.showError(error.message);
      return { input: path, ok: false, error };
    };
    assets.push(await checkOne(path).catch(unreadable));
  }

  const passed = assets.filter(({ ok }) => ok).length;
  const failed = assets.filter((asset) => 'error' in asset).length;
  const rejected = assets.length - passed - failed;
  if (terminal.json) terminal.answerJson({ ok: passed === assets.length, passed, rejected, failed, assets });
  else if (!terminal.quiet) {
    terminal.answer([
      `${counted(assets.length, 'file')}: ${passed} meet the rules, ${rejected} will not load, ${failed} cannot be read`,
    ]);
  }
  return failed > 0 ? FAILED : rejected > 0 ? BREAKS_LIMIT : DONE;
}

function print(report: CheckReport, terminal: Terminal): void {
  if (terminal.quiet && report.ok) return;
  const findings = report.findings.filter(({ severity }) => !terminal.quiet || severity === 'error');
  terminal.answer([
    terminal.paint('bold', printable(report.input)),
    ...(terminal.quiet ? [] : formatLevels(report)),
    ...formatFindings(findings, terminal),
    formatVerdict(report, terminal),
  ]);
}
