"""What runs in the processes that the apps' server starts: recording a chapter, or one reader's explorers."""
