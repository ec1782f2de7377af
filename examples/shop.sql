-- A small shop, in the layout that mysqldump writes. All people are invented.
/*!40101 SET NAMES utf8mb4 */;
/*!40014 SET FOREIGN_KEY_CHECKS=0 */;

DROP TABLE IF EXISTS `customers`;
CREATE TABLE `customers` (
  `id` int NOT NULL AUTO_INCREMENT,
  `name` varchar(60) NOT NULL,
  `email` varchar(100) NOT NULL,
  `joined` date DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `email` (`email`)
) ENGINE=InnoDB AUTO_INCREMENT=4 DEFAULT CHARSET=utf8mb4;
INSERT INTO `customers` VALUES (1,'Ada O\'Neill','ada@example.com','2024-03-01'),(2,'Björn Ek','bjorn@example.org','2024-05-17'),(3,'Chiyo Mori','chiyo@example.net','0000-00-00');

DROP TABLE IF EXISTS `orders`;
CREATE TABLE `orders` (
  `id` int NOT NULL AUTO_INCREMENT,
  `customer_id` int NOT NULL,
  `product_id` int NOT NULL,
  `quantity` int NOT NULL DEFAULT 1,
  `paid` tinyint(1) NOT NULL DEFAULT 0,
  `note` text,
  PRIMARY KEY (`id`),
  CONSTRAINT `orders_customer` FOREIGN KEY (`customer_id`) REFERENCES `customers` (`id`),
  CONSTRAINT `orders_product` FOREIGN KEY (`product_id`) REFERENCES `products` (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=6 DEFAULT CHARSET=utf8mb4;
INSERT INTO `orders` VALUES (1,1,1,2,1,NULL),(2,1,3,1,1,'Gift; wrap it'),(3,2,2,4,0,'Ring twice\nthen wait'),(4,3,1,1,1,''),(5,3,2,1,0,NULL);
DELIMITER ;;
CREATE TRIGGER `orders_at_least_one` BEFORE INSERT ON `orders` FOR EACH ROW BEGIN
  IF NEW.quantity < 1 THEN SET NEW.quantity = 1; END IF;
END ;;
DELIMITER ;

DROP TABLE IF EXISTS `products`;
CREATE TABLE `products` (
  `id` int NOT NULL AUTO_INCREMENT,
  `title` varchar(80) NOT NULL,
  `price` decimal(8,2) NOT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=4 DEFAULT CHARSET=utf8mb4;
INSERT INTO `products` VALUES (1,'Teapot',24.50),(2,'Cup',6.00),(3,'Tray',18.75);

CREATE VIEW `unpaid` AS SELECT `id`, `customer_id` FROM `orders` WHERE `paid` = 0;
/*!40014 SET FOREIGN_KEY_CHECKS=1 */;
