"""What only a call with a time limit or a progress report needs.

None of it changes the plan that a finished search returns.

================  ============================================================
`first_plan`      one target that can be scored even if no time is left
`schedule`        local search for incumbents, and probes for a lower bound
`greedy_bound`    the lower bound that the steps of a greedy plan prove
`timing`          the time allowed past a deadline, and for reports
================  ============================================================

The proofs are in ``docs/proofs/search.md``.
"""
