"""The browser front end. The page holds no physics: it shows what the library answers."""
