INSERT INTO dept VALUES (1, 'Amy', 'Oslo'), (2, 'sales', 'oslo'), (3, '10 tools', NULL);
INSERT INTO emp VALUES
  (1, 'Amy', 1, 100.50, 1.5, '2020-01-31', '2020-03-01 10:20:30', true),
  (2, 'bob ', 1, 250.00, 2.25, '2019-12-29', '2019-12-29 00:00:00', false),
  (3, '12 Émile', 2, 7.25, -0.5, '2020-02-29', '2021-02-28 23:59:59', true),
  (4, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO log VALUES (1, 2, 5, '2020-02-29', 1, 7, '09:30:00'), (3, -1, NULL, '2021-01-01', 2, 8, NULL);
