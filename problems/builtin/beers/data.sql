INSERT INTO drinker VALUES
  ('Amy', '100 W. Main Street'),
  ('Ben', '101 W. Main Street'),
  ('Coy', '200 S. Duke Street'),
  ('Dan', '300 N. Duke Street'),
  ('Eve', '100 W. Main Street'),
  ('Farid', '12 Orchard Lane'),
  ('Greta', '48 Mill Road'),
  ('Hiro', '7 Chapel Hill Road');

INSERT INTO bar VALUES
  ('James Joyce Pub', '912 W. Main Street'),
  ('The Edge', '108 Morris Street'),
  ('Talk of the Town', '108 E. Main Street'),
  ('Satisfaction', '905 W. Main Street'),
  ('Down Under Pub', '802 W. Main Street'),
  ('The Old Mill', '2 Mill Road'),
  ('Night Owl', '31 Foster Street');

INSERT INTO likes VALUES
  ('Amy', 'Amstel'), ('Amy', 'Corona'), ('Amy', 'Guinness'),
  ('Ben', 'Amstel'), ('Ben', 'Budweiser'), ('Ben', 'Corona'),
  ('Coy', 'Dixie'),
  ('Dan', 'Amstel'), ('Dan', 'Budweiser'), ('Dan', 'Corona'), ('Dan', 'Dixie'), ('Dan', 'Erdinger'),
  ('Eve', 'Amstel'), ('Eve', 'Corona'),
  ('Farid', 'Guinness'), ('Farid', 'Orval'),
  ('Greta', 'Erdinger');

INSERT INTO frequents VALUES
  ('Amy', 'James Joyce Pub', 2), ('Amy', 'The Edge', 1),
  ('Ben', 'James Joyce Pub', 1), ('Ben', 'Satisfaction', 2), ('Ben', 'Talk of the Town', 1),
  ('Coy', 'Down Under Pub', 1), ('Coy', 'The Edge', 1),
  ('Dan', 'Down Under Pub', 2), ('Dan', 'James Joyce Pub', 1), ('Dan', 'Satisfaction', 1),
  ('Dan', 'Talk of the Town', 1), ('Dan', 'The Edge', 3),
  ('Eve', 'James Joyce Pub', 3),
  ('Farid', 'Satisfaction', 4),
  ('Hiro', 'The Edge', 2);

INSERT INTO serves VALUES
  ('James Joyce Pub', 'Amstel', 3.00), ('James Joyce Pub', 'Corona', 3.25),
  ('James Joyce Pub', 'Dixie', 3.00), ('James Joyce Pub', 'Erdinger', 3.50),
  ('James Joyce Pub', 'Guinness', 4.50),
  ('The Edge', 'Amstel', 2.75), ('The Edge', 'Budweiser', 2.00), ('The Edge', 'Corona', 3.00),
  ('Talk of the Town', 'Amstel', 2.50), ('Talk of the Town', 'Budweiser', 2.20), ('Talk of the Town', 'Corona', 3.00),
  ('Satisfaction', 'Amstel', 2.75), ('Satisfaction', 'Budweiser', 2.25), ('Satisfaction', 'Corona', 2.75),
  ('Satisfaction', 'Dixie', 2.75), ('Satisfaction', 'Full Sail', 2.75),
  ('Down Under Pub', 'Amstel', 2.75), ('Down Under Pub', 'Budweiser', 2.25), ('Down Under Pub', 'Dixie', 2.50),
  ('The Old Mill', 'Guinness', 4.00), ('The Old Mill', 'Erdinger', 3.50);
