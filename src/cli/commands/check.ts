import { Configs } from '../../batch/config.js';
import { findModels, isSingleFile, skippedFile } from '../../batch/find.js';
import { inspect, judge, type CheckOptions } from '../../pipeline/check.js';
import { badOption } from '../../pipeline/option-values.js';
import type { CheckReport } from '../../pipeline/report.js';
import { parseTargetOptions, pickTargetOptions } from '../../pipeline/settings.js';
import { describeError, type ErrorReport } from '../../support/errors.js';
import { counted } from '../../support/text.js';
import { resolveTarget } from '../../targets/resolve.js';
import { withRecordedTarget } from '../../targets/target-record.js';
import {
  formatErrors,
  formatFindings,
  formatLevels,
  formatRunFindings,
  formatVerdict,
  formatViewers,
} from '../format.js';
import { BREAKS_LIMIT, DONE, FAILED, type Invocation } from '../invocation.js';
import { printable, type Terminal } from '../terminal.js';

type Flags = CheckOptions & { config?: string };

interface Unreadable {
  input: string;
  ok: false;
  error: ErrorReport;
}

export async function run({ inputs, flags, terminal }: Invocation<Flags>): Promise<number> {
  const asked = parseTargetOptions(flags);
  const configs = new Configs(flags.config);
  const checkOne = async (path: string): Promise<CheckReport> => {
    const defaults = pickTargetOptions(configs.optionsFor(path, asked.profile));
    const inspection = await inspect(path, flags);
    // The nearest config file says what to convert for; the record says what this file was converted for.
    const given = flags.config ? { ...defaults, ...asked } : asked;
    const target = resolveTarget({ ...defaults, ...withRecordedTarget(inspection.subject.document, given) });
    if (target.contradiction) throw badOption(target.contradiction);
    const report = judge(inspection, target);
    if (!terminal.json) print(report, terminal);
    return report;
  };
  if (isSingleFile(inputs)) {
    const report = await checkOne(inputs[0]);
    if (terminal.json) terminal.answerJson(report);
    return report.ok ? DONE : BREAKS_LIMIT;
  }

  const { models, findings } = findModels(inputs);
  // An optional model never loads, and one that lies among other models is no reason to fail them.
  const others = models.filter(({ isOptional }) => !isOptional);
  for (const { path } of others.length > 0 ? models.filter(({ isOptional }) => isOptional) : []) {
    findings.push(skippedFile(path, 'it is no glTF file', 'convert it, or check it by its name'));
  }
  const assets: (CheckReport | Unreadable)[] = [];
  for (const { path } of others.length > 0 ? others : models) {
    try {
      assets.push(await checkOne(path));
    } catch (thrown) {
      const error = describeError(thrown, path);
      if (error.code === 'ANIMATION_ONLY') findings.push(skippedFile(path, 'it holds only animation'));
      else {
        terminal.showError(error);
        assets.push({ input: path, ok: false, error });
      }
    }
  }

  const passed = assets.filter(({ ok }) => ok).length;
  const failed = assets.filter((asset) => 'error' in asset).length;
  const rejected = assets.length - passed - failed;
  const mayLoad = assets.some((asset) => 'profile' in asset && !resolveTarget(asset).enforcesRules);
  if (terminal.json) terminal.answerJson({ ok: passed === assets.length, passed, rejected, failed, assets, findings });
  else if (!terminal.quiet) {
    terminal.answer([
      ...formatRunFindings(findings, terminal),
      `${counted(assets.length, 'file')}: ${passed} meet the rules, ${rejected} ${mayLoad ? 'do not' : 'will not load'}, ${failed} cannot be read`,
    ]);
  }
  return failed > 0 ? FAILED : rejected > 0 ? BREAKS_LIMIT : DONE;
}

function print(report: CheckReport, terminal: Terminal): void {
  if (terminal.quiet) return terminal.answer(report.ok ? [] : formatErrors(report.input, report, terminal));
  terminal.answer([
    terminal.paint('bold', printable(report.input)),
    ...formatLevels(report),
    ...formatViewers(report),
    ...formatFindings(report.findings, terminal, report.profile),
    formatVerdict(report, terminal),
  ]);
}
