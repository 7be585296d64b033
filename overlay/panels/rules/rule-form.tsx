import { countOf } from '../../platform/units.js';
import { Select, TextField, type Choice } from '../../widgets/fields.js';
import { ACTIONS, type Rule, type RULE_FIELDS } from '../../state/rules/rule.js';

export function RuleForm({ rule, onChange }: { rule: Rule; onChange(changes: Partial<Rule>): void }) {
  const bind = (name: (typeof RULE_FIELDS)[number]) => ({
    value: rule[name],
    onChange: (value: string) => onChange({ [name]: value }),
  });
  const delay = <TextField label="Delay (ms)" short placeholder="0" {...bind('delay')} />;
  if (rule.recording) {
    return (
      <div class="fields">
        {delay}
        <p class="hint">
          Responds from {countOf(rule.recording.requests.length, 'recorded request')}, in order. Other
          requests reach the server.
        </p>
      </div>
    );
  }

  const isRewrite = rule.action === 'rewrite';
  const kept = isRewrite ? 'Unchanged' : undefined;
  const headersHint = isRewrite
    ? 'name: value sets a header\nname: removes it'
    : 'content-type: application/json';
  return (
    <div class="fields">
      <label class="field short">
        <span>Action</span>
        <Select
          label="Action"
          value={rule.action}
          choices={ACTIONS.map((action): Choice => [action, action === 'answer' ? 'respond' : action])}
          onChange={(action) => onChange({ action: action as Rule['action'] })}
        />
      </label>
      <TextField label="Method" short placeholder="Any" {...bind('method')} />
      {delay}
      <TextField label="URL pattern" placeholder="/api/orders/*" {...bind('url')} />
      <TextField label="Operation" short placeholder="Any" {...bind('operation')} />
      {(isRewrite || rule.action === 'answer') && (
        <>
          <TextField label="Status" short placeholder={kept ?? '200'} {...bind('status')} />
          <div class="break" />
          {isRewrite && (
            <TextField
              label="Request headers"
              rows={2}
              placeholder={headersHint}
              {...bind('requestHeaders')}
            />
          )}
          {isRewrite && (
            <TextField label="Request body" rows={2} placeholder={kept} {...bind('requestBody')} />
          )}
          <div class="break" />
          <TextField
            label="Response headers"
            rows={4}
            placeholder={headersHint}
            {...bind('responseHeaders')}
          />
          <TextField label="Response body" rows={4} placeholder={kept} {...bind('responseBody')} />
        </>
      )}
    </div>
  );
}
