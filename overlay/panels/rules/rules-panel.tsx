import { useMemo } from 'preact/hooks';
import { declaredSwitches, switchesOn } from '../network/server/debug-switches.js';
import { SwitchList } from '../network/server/switch-list.js';
import { useStore } from '../../state/store.js';
import { withConsent } from '../../state/consent.js';
import { offer, useOverlay, type LivePage } from '../../state/overlay-context.js';
import { IconButton } from '../../widgets/icon-button.js';
import { RuleForm } from './rule-form.js';
import {
  createRule,
  describeRule,
  problemOf,
  restarted,
  warningOf,
  type Rule,
} from '../../state/rules/rule.js';

export function RulesPanel({ page: { rules: ruleStore, timeline } }: { page: LivePage }) {
  const { view } = useOverlay();
  const { rules, unstored } = useStore(ruleStore.store);
  const { events } = useStore(timeline.store);
  const { editedRule } = view.state;

  const switches = useMemo(() => {
    // A switch that is on can be turned off even when no kept response declares it.
    const all = [
      ...switchesOn().map((name) => ({ name, description: '' })),
      ...events.flatMap(({ http }) => (http ? declaredSwitches(http) : [])),
    ];
    return [...new Map(all.map((option) => [option.name, option])).values()].sort((a, b) =>
      a.name.localeCompare(b.name),
    );
  }, [events]);

  function add() {
    const rule = createRule({});
    ruleStore.add(rule);
    view.set({ editedRule: rule.id });
  }

  function remove(rule: Rule, click: MouseEvent) {
    // The second click of a double click lands on the rule that has moved up.
    if (click.detail > 1) return;
    const index = rules.indexOf(rule);
    ruleStore.remove(rule.id);
    offer(view, `Deleted: ${describeRule(rule)}.`, 'Undo', () => ruleStore.add(rule, index));
  }

  return (
    <>
      <div class="bar">
        <button type="button" class="primary" onClick={() => withConsent(view, add)}>
          Add rule
        </button>
        <span class="dim when-wide">
          The first rule that matches a fetch or XHR applies. Rules hold for this tab only, and pause its
          automatic reports.
        </span>
      </div>
      <div class="scroll" tabIndex={0}>
        {rules.map((rule) => {
          const problem = problemOf(rule);
          const warning = unstored.includes(rule)
            ? 'This rule will not survive a reload: sessionStorage is full or forbidden.'
            : warningOf(rule);
          const description = describeRule(rule);
          const isEdited = rule.id === editedRule;
          return (
            <div key={rule.id} class="rule" role="group" aria-label={description}>
              <div class="bar plain">
                <label class="check">
                  <input
                    type="checkbox"
                    aria-label="Enabled"
                    checked={rule.enabled}
                    onChange={() => ruleStore.update(rule.id, { enabled: !rule.enabled })}
                  />
                </label>
                <button
                  type="button"
                  class="subject"
                  aria-expanded={isEdited}
                  onClick={() => view.set({ editedRule: isEdited ? undefined : rule.id })}
                >
                  {description}
                </button>
                {rule.recording && (
                  <button
                    type="button"
                    title="Go back to the first responses"
                    onClick={() => ruleStore.update(rule.id, restarted(rule))}
                  >
                    Restart
                  </button>
                )}
                <IconButton icon="remove" label="Delete rule" onClick={(click) => remove(rule, click)} />
              </div>
              {isEdited && (
                <RuleForm rule={rule} onChange={(changes) => ruleStore.update(rule.id, changes)} />
              )}
              {!!rule.recording?.steps?.length && (
                <ol aria-label="Steps to repeat">
                  {rule.recording.steps.map((step) => (
                    <li>{step}</li>
                  ))}
                </ol>
              )}
              {warning && (
                <p class="note warn" role="alert">
                  {warning}
                </p>
              )}
              {problem && (
                <p class="note warn" role="status">
                  Not applied. {problem}
                </p>
              )}
            </div>
          );
        })}
        {!rules.length && (
          <p class="hint">
            No rules. Add one to block, delay, mock or rewrite requests, or open a request and choose Make
            rule.
          </p>
        )}
        <SwitchList switches={switches} />
      </div>
    </>
  );
}
