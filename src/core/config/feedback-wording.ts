/** The texts of the form that `feedback()` opens. */
export interface FeedbackWording {
  title: string;
  /** Of the text box. */
  label: string;
  /** Says what will be sent. */
  notice: string;
  send: string;
  cancel: string;
  sending: string;
  /** The report's id follows it. */
  sent: string;
  /** In place of `sent`, while the report waits in the outbox. */
  waiting: string;
  failed: string;
  close: string;
}
