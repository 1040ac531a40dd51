INSERT INTO department VALUES
  (1, 'Engineering', 'Dublin', 420000),
  (2, 'Sales', 'Madrid', 150000),
  (3, 'Support', 'Dublin', 90000),
  (4, 'Finance', 'Oslo', 180000),
  (5, 'Research', 'Oslo', 60000);

INSERT INTO employee VALUES
  (1, 'Maya Lindqvist', 'Director', 120000, 15000, '2014-02-03', NULL, NULL),
  (2, 'Tom Brennan', 'Manager', 88000, 6000, '2016-05-16', 1, 1),
  (3, 'Priya Nair', 'Engineer', 92000, NULL, '2015-09-01', 1, 2),
  (4, 'Jonas Weber', 'Engineer', 71000, 2000, '2019-01-07', 1, 2),
  (5, 'Aiko Tanaka', 'Engineer', 71000, NULL, '2021-03-15', 1, 2),
  (6, 'Lucía Ortega', 'Manager', 76000, 9000, '2017-10-02', 2, 1),
  (7, 'Omar Haddad', 'Seller', 48000, 12000, '2020-01-01', 2, 6),
  (8, 'Sam Reilly', 'Seller', 50000, 0, '2022-08-22', 2, 6),
  (9, 'Nora Quinn', 'Technician', 42500, NULL, '2020-06-08', 3, 2),
  (10, 'Sam Reilly', 'Technician', 42000, NULL, '2023-04-03', 3, 9),
  (11, 'Erik Dahl', 'Manager', 80000, 4000, '2018-11-12', 4, 1),
  (12, 'Zoe Mensah', 'Analyst', 60000, 1500, '2021-03-15', 4, 11),
  (13, 'Ivan Petrov', 'Analyst', 55250, NULL, '2024-01-15', NULL, 11),
  (14, 'Leah Cohen', 'Intern', 24000, NULL, '2024-06-03', 1, 3);

INSERT INTO project VALUES
  (1, 'Atlas', 1, 3),
  (2, 'Beacon', 1, 4),
  (3, 'Compass', 2, 6),
  (4, 'Delta', 4, 3),
  (5, 'Ember', 5, NULL),
  (6, 'Fjord', 3, NULL);

INSERT INTO assignment VALUES
  (2, 1, 5), (3, 1, 25), (4, 1, 10), (5, 1, 30),
  (4, 2, 30), (5, 2, 15), (14, 2, 20),
  (6, 3, 10), (7, 3, 35), (12, 3, 10),
  (3, 4, 20), (11, 4, 10), (12, 4, 25), (13, 4, 40),
  (9, 6, 15);
