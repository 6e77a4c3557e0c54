export interface ChangeRequest {
  /** With this set, the request is only about what differs from the merge base. */
  readonly changed?: boolean;
  /** This is the branch or commit to compare with. The default comes from CI or from the remote. */
  readonly base?: string | undefined;
  /** These are the paths of pint's and promruval's configurations. pint's can name the base. */
  readonly policy?: readonly string[];
}
