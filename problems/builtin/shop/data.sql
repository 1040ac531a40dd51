INSERT INTO customer VALUES
  (1, 'Alice Moreau', 'Lyon', 'alice@example.com', '2022-03-14', NULL),
  (2, 'Bruno Silva', 'Porto', 'bruno@example.org', '2022-07-02', 1),
  (3, 'Chen Wei', 'Leeds', 'chen@example.com', '2023-01-01', NULL),
  (4, 'Dara Okafor', 'Leeds', NULL, '2023-02-19', 3),
  (5, 'Elin Berg', NULL, 'elin@example.net', '2023-06-30', 1),
  (6, 'Femi Adeyemi', 'Porto', 'femi@example.com', '2023-12-31', 2),
  (7, 'Gita Rao', 'Lyon', NULL, '2024-01-08', NULL),
  (8, 'Hugo Lambert', 'Ghent', 'hugo@example.org', '2024-02-11', 7),
  (9, 'Inês Costa', NULL, NULL, '2024-04-23', NULL),
  (10, 'Chen Wei', 'Ghent', 'wei.chen@example.net', '2024-05-05', 1);

INSERT INTO product VALUES
  (1, 'Green Tea', 'Tea', 4.50, 120),
  (2, 'Earl Grey Tea', 'Tea', 5.00, 80),
  (3, 'Smoked Oolong', 'Tea', 12.00, 0),
  (4, 'House Espresso', 'Coffee', 9.50, 60),
  (5, 'Kenya Filter', 'Coffee', 12.00, 10),
  (6, 'Decaf Blend', 'Coffee', 8.75, 4),
  (7, 'Glass Teapot', 'Equipment', 24.00, 15),
  (8, 'Hand Grinder', 'Equipment', 49.00, 6),
  (9, 'Tea Strainer', 'Equipment', 3.20, 200),
  (10, 'Pouring Kettle', 'Equipment', 49.00, 0),
  (11, 'Almond Biscuits', 'Snacks', 3.20, 45),
  (12, 'Dark Chocolate', 'Snacks', 10.00, 30);

INSERT INTO orders VALUES
  (101, 1, '2023-11-20', '2023-11-22', NULL),
  (102, 2, '2023-12-18', '2023-12-27', 'WINTER'),
  (103, 1, '2024-01-05', '2024-01-05', 'WINTER'),
  (104, 3, '2024-01-31', '2024-02-03', NULL),
  (105, 4, '2024-02-14', '2024-02-15', 'WELCOME'),
  (106, 2, '2024-03-01', '2024-03-06', NULL),
  (107, 5, '2024-03-01', '2024-03-04', 'WELCOME'),
  (108, 1, '2024-03-31', '2024-04-02', 'SPRING'),
  (109, 7, '2024-04-01', NULL, 'SPRING'),
  (110, 3, '2024-04-17', '2024-04-18', NULL),
  (111, 10, '2024-05-05', NULL, 'WELCOME'),
  (112, 3, '2024-05-09', NULL, NULL);

INSERT INTO order_item VALUES
  (101, 1, 2), (101, 7, 1),
  (102, 4, 3), (102, 8, 1),
  (103, 1, 4), (103, 2, 1), (103, 11, 2),
  (104, 5, 2),
  (105, 2, 2), (105, 9, 1),
  (106, 4, 2), (106, 12, 5),
  (107, 3, 1), (107, 7, 1),
  (108, 1, 6), (108, 4, 1),
  (109, 11, 10),
  (110, 5, 1), (110, 8, 1),
  (111, 4, 1),
  (112, 5, 3), (112, 12, 1);

INSERT INTO review VALUES
  (1, 1, 5, 'Fresh and grassy.'),
  (1, 7, 4, NULL),
  (2, 4, 5, 'My every morning.'),
  (2, 8, 3, 'Slow, but even.'),
  (3, 5, 5, NULL),
  (3, 8, 5, 'Built to last.'),
  (4, 2, 2, 'Too much bergamot.'),
  (5, 7, 4, NULL),
  (6, 1, 4, 'A gift from a friend.'),
  (10, 4, 4, NULL);
