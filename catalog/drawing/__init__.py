"""The Matplotlib behind `catalog.plot`: ``panels`` draws each part, and ``sheet`` lays them out."""
