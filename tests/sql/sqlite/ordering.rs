//! `ORDER BY`, `LIMIT` and `DISTINCT`.

cases! {
    (emps, depts, tasks)

    two_directions [PARALLEL] { SELECT e.id FROM emps e ORDER BY e.name DESC, e.pay, e.id DESC };
    nulls_last_by_default { SELECT e.id FROM emps e ORDER BY e.bonus, e.nick DESC, e.id }
        = "SELECT id FROM emps ORDER BY bonus NULLS LAST, nick DESC NULLS LAST, id";
    nulls_first { SELECT e.id FROM emps e ORDER BY e.dept NULLS FIRST, e.nick DESC NULLS FIRST, e.bonus ASC NULLS LAST, e.id };
    ties_keep_their_order { SELECT e.id FROM emps e ORDER BY e.active DESC LIMIT 7 }
        = "SELECT id FROM emps ORDER BY active DESC, id LIMIT 7";
    by_position { SELECT e.age, e.id FROM emps e ORDER BY 1 DESC, 2 };
    by_alias { SELECT e.id, e.pay * -2 AS loss FROM emps e ORDER BY loss, id };
    by_expression_of_an_alias { SELECT e.id, e.age - 25 AS gap FROM emps e ORDER BY ABS(gap), e.id };
    by_case { SELECT e.id FROM emps e ORDER BY CASE WHEN e.active THEN e.name END ASC, e.bonus IS NULL, e.id };
    top_k [PARALLEL] { SELECT t.id, t.cost FROM tasks t WHERE t.hours > 0 ORDER BY t.cost DESC, t.id LIMIT 5 OFFSET 2 };
    limit_without_order [PARALLEL] { SELECT e.id FROM emps e WHERE e.active LIMIT 3 OFFSET 1 };
    offset_alone { SELECT e.id FROM emps e ORDER BY e.id DESC OFFSET 4 } = "SELECT id FROM emps ORDER BY id DESC LIMIT -1 OFFSET 4";
    limit_zero { SELECT COUNT(*) FROM (SELECT e.id FROM emps e LIMIT 0) x };
    limit_by_subquery { SELECT e.id FROM emps e ORDER BY e.id LIMIT (SELECT COUNT(*) FROM depts d) };
    distinct_value { SELECT DISTINCT e.nick FROM emps e };
    distinct_columns [PARALLEL] { SELECT DISTINCT e.active, e.bonus, e.name FROM emps e };
    distinct_sorted { SELECT DISTINCT e.age / 3 AS band, e.pay FROM emps e ORDER BY band DESC, e.pay LIMIT 6 };
    distinct_aggregates { SELECT DISTINCT COUNT(*) FROM emps e GROUP BY e.age ORDER BY COUNT(*) };
    distinct_of_a_join { SELECT DISTINCT d.city, e.active FROM emps e LEFT JOIN depts d ON d.id = e.dept ORDER BY 1 ASC, 2 };
}
